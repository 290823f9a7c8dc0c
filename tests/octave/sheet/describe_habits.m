## A few words for each habit. Every habit is legitimate: an answer with no slip is right.
function words = describe_habits (habits)
  known = {
    "end-point",      "t = 0:1/fs:T"
    "open-end",       "t = 0:1/fs:T-1/fs"
    "from-one",       "t = (1:N)/fs"
    "linspace",       "t = linspace(0,T,N+1)"
    "stretched",      "t = linspace(0,T,N)"
    "rate",           "rendered at # Hz"
    "table",          "note table rounded to # Hz"
    "four-figures",   "note table of four figures"
    "gain",           "times #"
    "peak",           "scaled to peak #"
    "per-note",       "each note normalised"
    "signed-max",     "divided by max(y)"
    "cosine",         "cosines for sines"
    "template",       "one colon range per segment"
    "ramps",          "one linspace per segment, lengths by #"
    "interp1",        "envelope by interp1"
    "whole-note",     "durs is the whole note"
    "fof-length",     "grain of # s"
    "grain-gain",     "levels multiply the grains"
    "pulse-train",    "grain convolved with a pulse train"
    "tail-cut",       "tail cut"
    "filter",         "echoes by filter"
    "fftconv",        "echoes by fftconv"
    "comparator",     "rect is sin > 0, so edges take the other value"
    "sine-phase",     "sawtooth and triangle start at 0"
    "band-limited",   "oscillators from Fourier series"
    "sample-loop",    "biquad as a loop"
    "tremolo-index",  "tremolo index from 1"
    "fit",            "fit: #"
  };
  words = {};
  for [value, name] = habits
    row = strcmp (known(:, 1), name);
    if (! any (row))
      error ("unknown habit %s", name);
    endif
    words{end + 1} = strrep (known{row, 2}, "#", value);
  endfor
endfunction
