"""A GTK window from which the files in its arguments can be dragged, as from a file manager."""

import sys
from pathlib import Path

import gi

gi.require_versions({"Gtk": "3.0", "Gdk": "3.0"})
from gi.repository import Gdk, Gtk  # noqa: E402

urls = [Path(name).as_uri() for name in sys.argv[1:]]
window = Gtk.Window(type=Gtk.WindowType.POPUP)
window.move(0, 800)
window.drag_source_set(Gdk.ModifierType.BUTTON1_MASK, [], Gdk.DragAction.COPY | Gdk.DragAction.MOVE)
window.drag_source_add_uri_targets()
window.connect("map-event", lambda *_: print("ready", flush=True))
window.connect("drag-begin", lambda *_: print("dragging", flush=True))
window.connect("drag-data-get", lambda _, __, data, *___: data.set_uris(urls))
window.connect("drag-data-delete", lambda *_: print("moved", flush=True))
window.connect("drag-failed", lambda *_: print("failed", flush=True))
window.connect("drag-end", Gtk.main_quit)
window.show_all()
Gtk.main()
