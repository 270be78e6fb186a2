-- Exports a session's range to export/song.wav in its folder.
-- Arguments: the session's folder, then the id of an export preset.

AudioEngine:set_backend("None (Dummy)", "", "")
local session = assert(load_session(arg[1], "song"))

-- An export deadlocks with the disk thread's start-up work, which ardour7-export does not wait for.
-- Transport requests queue behind that work.
session:request_locate(
  1, false, ARDOUR.LocateTransportDisposition.MustStop, ARDOUR.TransportRequestSource.TRS_UI
)
repeat
  sleep(0.1)
until session:transport_sample() == 1

local export = session:simple_export()
assert(export:set_preset(arg[2]))
assert(export:run_export())
close_session()
