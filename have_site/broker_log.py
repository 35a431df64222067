"""Keep the log short while the broker is down. Celery logs a traceback for every job it misses."""

import logging
import math
import time
import warnings

from amqp.exceptions import AMQPError
from celery.beat import SchedulingError
from celery.exceptions import CPendingDeprecationWarning
from kombu.exceptions import OperationalError
from redis import RedisError

QUIET_SECONDS = 60
_LOGGERS = ("celery.beat", "celery.worker.consumer.consumer", "kombu.connection")
_OUTAGES = (SchedulingError, OperationalError, RedisError, AMQPError, OSError)


class BrokerOutageFilter(logging.Filter):
    """Replace the records about a broker's failures with one line for each minute."""

    def __init__(self) -> None:
        super().__init__()
        self._logged_at = -math.inf

    def filter(self, record: logging.LogRecord) -> bool:
        arguments = record.args if isinstance(record.args, tuple) else ()
        candidates = (*arguments, record.exc_info and record.exc_info[1])
        error = next((each for each in candidates if isinstance(each, _OUTAGES)), None)
        if error is None:
            return True
        if time.monotonic() - self._logged_at < QUIET_SECONDS:
            return False
        self._logged_at = time.monotonic()
        record.msg = "The broker cannot be reached, so feeds and alerts wait until it is back: %s"
        record.args, record.exc_info, record.exc_text = (error,), None, None
        return True


def quiet_broker_outages() -> None:
    """Filter Celery's log in this process."""
    outages = BrokerOutageFilter()
    for name in _LOGGERS:
        logging.getLogger(name).addFilter(outages)
    # At each lost connection, Celery explains a setting for late acknowledgement. We have none.
    warnings.filterwarnings("ignore", category=CPendingDeprecationWarning, module="celery")
