-- Noise that depends on the position alone, so that the test can compute it too.
ardour { ["type"] = "dsp", name = "Noise" }
function dsp_ioconfig() return { { audio_in = -1, audio_out = -1 } } end
function dsp_run(ins, outs, frames)
  local start = Session:transport_sample()
  for side = 1, #outs do
    local samples = outs[side]:array()
    for i = 1, frames do
      local n = start + i - 1
      local word = (n * n + side * n) * 2654435761 % 4294967296
      samples[i] = n < 24000 and 0 or ((word >> 16) - 32768) / 1048576
    end
  end
end
