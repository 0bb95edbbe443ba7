"""Private. The window on a results folder that MLflow gives."""

from distmoea.store.tracking.connection import OFFLINE, connect
from distmoea.store.tracking.own_database import own_uri
from distmoea.store.tracking.tracker import Tracker

__all__ = ["OFFLINE", "Tracker", "connect", "own_uri"]
