"""Qt, off screen, for the tests of the viewer and of the examples."""

import gc

import pytest
from flowgraphs import wait_until
from PyQt5 import Qt

_application = []  # Qt allows one for each process


@pytest.fixture(name="app")
def application():
    if not Qt.QApplication.instance():
        _application.append(Qt.QApplication([]))
    yield Qt.QApplication.instance()
    for window in Qt.QApplication.topLevelWidgets():
        window.hide()
    gc.collect()


def show_until(condition):
    wait_until(lambda: Qt.QApplication.processEvents() or condition())
