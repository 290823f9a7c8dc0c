## Saves the column y. Returns the file's name, a few words, and whether saving clipped it.
function [file, how, clips] = save_answer (name, format, y, fs)
  t = (0:numel (y) - 1)' / fs;
  bits = @(count) @(file) audiowrite (file, y, fs, "BitsPerSample", count);
  five_digits = @(table) @(file) dlmwrite (file, table, "precision", 5);
  saved = @(version, variables) @(file) save_variables (file, version, variables);
  plain = struct ("y", y, "fs", fs);
  workspace = struct ("t", t', "y", y', "fs", fs, "N", numel (y), "k", 5, "weights", [1 0.5 0.2],
                      "heading", "my answer", "play", false, "options", struct ("plot", 1));
  ## format, extension, is limited to full scale, writer, words
  formats = {
    "wav16",     "wav",  true,  bits(16), "16-bit WAV"
    "wav24",     "wav",  true,  @(file) write_wav(file, y, fs, "pcm24"), "24-bit WAV"
    "wav-deep",  "wav",  true,  bits(24), "audiowrite asked for 24 bits"
    "float",     "wav",  true,  bits(32), "float WAV"
    "double",    "wav",  true,  bits(64), "64-bit float WAV"
    "raw-float", "wav",  false, @(file) write_wav(file, y, fs, "float"), "float WAV by fwrite"
    "stereo",    "wav",  true,  @(file) audiowrite(file, [y y], fs), "16-bit stereo WAV"
    "flac",      "flac", true,  bits(16), "16-bit FLAC"
    "flac24",    "flac", true,  bits(24), "24-bit FLAC"
    "csv",       "csv",  false, @(file) csvwrite(file, y), "csvwrite column"
    "csv5",      "csv",  false, five_digits(y), "five-digit CSV column"
    "csv-row",   "csv",  false, five_digits(y'), "five-digit CSV row"
    "csv-time",  "csv",  false, five_digits([t y]), "five-digit CSV with a time column"
    "titled",    "txt",  false, @(file) write_titled(file, t, y), "tabs, title row, time column"
    "ascii",     "txt",  false, saved("-ascii", struct("y", y)), "save -ascii"
    "mat7",      "mat",  false, saved("-v7", plain), "MAT v7"
    "mat6",      "mat",  false, saved("-v6", struct("out", y', "Fs", fs)), "MAT v6 row with Fs"
    "mat4",      "mat",  false, saved("-v4", plain), "MAT v4"
    "mat-bare",  "mat",  false, saved("-v7", struct("x", single(y'))), "MAT v7 single, no rate"
    "text",      "mat",  false, saved("-text", plain), "Octave text"
    "workspace", "mat",  false, saved("-v7", workspace), "whole workspace, MAT v7"
    "text-all",  "mat",  false, saved("-text", workspace), "whole workspace, Octave text"
    "crowded",   "mat",  false, @(file) save_crowded(file, workspace), "workspace, several signals"
  };
  [~, extension, limited, writer, how] = formats{strcmp (formats(:, 1), format), :};
  file = [name "." extension];
  clips = limited && max (abs (y)) > 1 + 1e-12;
  writer (file);
  if (any (strcmp (format, {"float", "double"})))
    clear_peak_time (file);
  endif
endfunction

function write_titled (file, t, y)
  write_text (file, ["time\tamplitude\n" sprintf("%.8f\t%.6f\n", [t y]')]);
endfunction

function save_crowded (file, workspace)
  workspace.Y = fft (workspace.y);
  workspace.reversed = fliplr (workspace.y);
  save_variables (file, "-v7", workspace);
endfunction

## audiowrite cannot do these two: Octave 7 stores 32 bits when asked for 24, and it clips floats.
function write_wav (file, y, fs, encoding)
  if (strcmp (encoding, "pcm24"))
    [tag, width] = deal (1, 3);
    data = mod (floor (round (y' * (2^23 - 1)) ./ [1; 2^8; 2^16]), 256);
    type = "uint8";
  else
    [tag, width, data, type] = deal (3, 4, y, "float32");
  endif
  bytes = width * numel (y);
  padding = mod (bytes, 2);
  fields = {"RIFF", "char"; 36 + bytes + padding, "uint32"; "WAVEfmt ", "char"; 16, "uint32";
            [tag 1], "uint16"; [fs, fs * width], "uint32"; [width, 8 * width], "uint16";
            "data", "char"; bytes, "uint32"; data, type; zeros(1, padding), "uint8"};
  id = fopen (file, "w", "ieee-le");
  for field = fields'
    fwrite (id, field{:});
  endfor
  fclose (id);
endfunction

## A float WAV's PEAK chunk holds the time of writing, after its name, size and version.
function clear_peak_time (file)
  id = fopen (file, "r+");
  start = strfind (fread (id, [1 80], "char=>char"), "PEAK");
  if (! isempty (start))
    fseek (id, start(1) + 11, "bof");
    fwrite (id, 0, "uint32");
  endif
  fclose (id);
endfunction
