"""Run the jobs with a Celery worker and beat, in threads of this process."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from celery import Celery, beat
from celery.worker import state
from django.conf import settings
from django.db import connections

from .broker_log import quiet_broker_outages
from .jobs import JOBS, Job
from .time_zone import activate_site_zone


@contextmanager
def run_background_jobs(
    on_failure: Callable[[], object], jobs: Sequence[Job] = JOBS
) -> Iterator[None]:
    """Run the jobs on the configured broker, or else on one in memory.

    Call this only once in a process. `on_failure` is called, in another thread, if the worker or
    beat stops unexpectedly.
    """
    quiet_broker_outages()
    stopping = threading.Event()
    app = _create_celery_app()
    for job in jobs:
        _register_job(app, job, stopping)
    worker = app.WorkController(
        pool="threads",
        concurrency=sum(job.at_once for job in jobs) + 1,  # One is always free to skip a run.
        without_gossip=True,
        without_heartbeat=True,
        without_mingle=True,
    )
    scheduler = beat.Service(app, max_interval=1, scheduler_cls=beat.Scheduler)

    def run(start: Callable[[], None]) -> None:
        try:
            start()
        finally:
            if not stopping.is_set():
                on_failure()

    worker_thread = threading.Thread(target=run, args=[worker.start], daemon=True)
    worker_thread.start()
    threading.Thread(target=run, args=[scheduler.start], daemon=True).start()
    try:
        yield
    finally:
        stopping.set()
        # Celery's own signal handler does this. The worker notices at beat's next message.
        state.should_stop = 0  # type: ignore[assignment]
        worker_thread.join(1.5)
        scheduler.stop()


def _create_celery_app() -> Celery:
    # Disable Celery's Django fix-up, which is made for processes that fork and serve no pages.
    app = Celery("haveboard", fixups=[])
    app.conf.update(
        broker_url=settings.BROKER_URL or "memory://localhost/",
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        broker_transport_options={
            "global_keyprefix": f"{settings.QUEUE}:",
            "polling_interval": 0.2,
        },
        beat_schedule={},
        task_default_queue=settings.QUEUE,
        task_ignore_result=True,
        worker_enable_remote_control=False,
    )
    app.set_default()  # The pool's threads look their tasks up in the default app.
    return app


def _register_job(app: Celery, job: Job, stopping: threading.Event) -> None:
    """Schedule a job as a Celery task, which skips a run while all the job's threads are busy."""
    threads = threading.BoundedSemaphore(job.at_once)

    @app.task(name=job.name, shared=False)
    def task() -> None:
        if stopping.is_set() or not threads.acquire(blocking=False):
            return
        try:
            activate_site_zone()
            job.run(stopping)
        finally:
            threads.release()
            connections.close_all()

    app.conf.beat_schedule[job.name] = {"task": job.name, "schedule": job.every}
