// Sounds an alarm while anything on the page is marked `data-sounds`.

const SOUND_EVERY = 3_000;
const FREQUENCIES = [880, 660];

const mutedNotice = document.querySelector("[data-alarm-muted]");
/** @type {AudioContext | undefined} */
let audio;

function sound() {
  const isWaiting = Boolean(document.querySelector("[data-sounds]"));
  if (isWaiting) audio ??= new AudioContext();
  mutedNotice.hidden = !isWaiting || audio.state === "running";
  if (!isWaiting || !mutedNotice.hidden) return;
  const volume = new GainNode(audio, { gain: 0.2 });
  volume.connect(audio.destination);
  FREQUENCIES.forEach((frequency, place) => {
    const tone = new OscillatorNode(audio, { frequency });
    tone.connect(volume);
    tone.start(audio.currentTime + place * 0.25);
    tone.stop(audio.currentTime + place * 0.25 + 0.2);
  });
}

// Browsers allow sound only once the page has been touched, and Safari only from that touch.
for (const type of ["click", "keydown"]) {
  addEventListener(type, () => {
    audio ??= new AudioContext();
    audio.resume();
  });
}

setInterval(sound, SOUND_EVERY);
