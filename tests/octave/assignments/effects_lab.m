## The effects report. Writes its input.
function lab = effects_lab ()
  t = (0:0.3 * 44100 - 1)' / 44100;
  audiowrite ("swell.wav", 0.9 * sin (pi * t / 0.3) .^ 2 .* sin (2 * pi * 330 * t), 44100);
  short = @(chain) ["--note C4 --attack 0.2 --decay 0.1 --hold 0.1 --release 0.2 --chain " chain];
  swell = @(chain) ["--input swell.wav --chain " chain];
  three = "fuzz:11,overdrive,tremolo:20";
  whole = ["--note C4 --attack 5 --decay 3 --hold 2 --release 5 --chain " three];
  answers = {
    whole, "four-figures tremolo-index", "", "wav16"
    short("overdrive"), "table=0.01 signed-max", "", "mat7"
    short("fuzz:11"), "open-end gain=0.9", "", "flac"
    short("tremolo:50:0.8"), "tremolo-index four-figures", "", "wav16"
    short("tremolo:20,overdrive,fuzz:11"), "from-one", "", "wav24"
    short("compressor:-0.5"), "", "", "text"
    short("expander:0.5"), "table=0.1 linspace", "", "stereo"
    "--f0 110 --attack 0.1 --decay 0.1 --hold 0.1 --release 0.1 --chain dist:50", "", "", "csv5"
    swell("compressor:-0.5:0.999"), "", "", "float"
    swell("fuzz:5:0.5,tremolo:8"), "tremolo-index", "", "mat6"
    short("fuzz:11"), "four-figures", "fuzz-sign", "wav16"
    swell("fuzz:11"), "", "fuzz-sign", "mat7"
    short("overdrive"), "table=0.01", "one-sided-overdrive=bypassed", "wav16"
    swell("overdrive"), "", "one-sided-overdrive=doubled", "mat7"
    short("tremolo:20"), "tremolo-index four-figures", "tremolo-clock", "wav16"
    short(three), "", "tremolo-clock", "flac"
    short(three), "four-figures", "chain-order=3,2,1", "wav16"
    short("tremolo:20,overdrive"), "", "chain-order=2,1", "mat7"
    short("fuzz:11"), "", "nan=sign-by-division", "mat7"
    short("compressor:-0.5"), "", "nan=power-of-zero", "csv5"
    short("overdrive"), "four-figures", "no-envelope", "wav16"
    short("overdrive"), "four-figures", "octave-off=-1", "wav16"
    short("tremolo:20"), "", "parameter:chain=tremolo:21", "wav16"
    short("overdrive"), "", "parameter:decay=0.2", "wav16"
    short("fuzz:11,tremolo:20"), "four-figures", "fuzz-sign tremolo-clock", "wav16"
  };
  lab = new_lab ("effects", @solve_effects, "", {}, answers);
endfunction

function y = solve_effects (p)
  if (isfield (p, "input"))
    y = through_chain (p, audioread (p.input)');
    return;
  endif
  if (isfield (p, "note"))
    p.f0 = p.note;
  endif
  [envelope, t] = exp_envelope (p);
  tone = through_chain (p, sin (2 * pi * tuned (p, p.f0) * t));
  y = normalised (p, enveloped (p, tone, envelope), 1);
endfunction

function x = through_chain (p, x)
  effects = struct ("overdrive", @overdrive, "fuzz", @fuzz, "tremolo", @tremolo, "dist", @distort,
                    "compressor", @compand, "expander", @compand);
  stages = strsplit (p.chain, ",");
  if (does (p, "chain-order"))
    stages = stages(str2num (choice (p, "chain-order")));
  endif
  for stage = stages
    parts = strsplit (stage{1}, ":");
    settings = cellfun (@str2double, parts(2:end), "UniformOutput", false);
    x = effects.(parts{1}) (p, x, settings{:});
  endfor
endfunction

function y = overdrive (p, x)
  level = min (abs (x), 2 / 3);
  y = sign (x) .* merge (level < 1 / 3, 2 * level, 1 - (2 - 3 * level) .^ 2 / 3);
  if (does (p, "one-sided-overdrive"))
    y(x < 0) = x(x < 0) * merge (does (p, "one-sided-overdrive", "doubled"), 2, 1);
  endif
endfunction

function y = fuzz (p, x, gain, mix = 0.1)
  polarity = merge (does (p, "nan", "sign-by-division"), x ./ abs (x), sign (x));
  exponent = merge (does (p, "fuzz-sign"), gain, -gain) * abs (x);
  y = x + mix * (polarity .* (1 - exp (exponent)) - x);
endfunction

function y = tremolo (p, x, rate_hz, depth = 0.5)
  n = (0:numel (x) - 1) + does (p, "tremolo-index");
  clock_hz = merge (does (p, "tremolo-clock"), 8500, p.fs);
  y = x + depth * x .* sin (2 * pi * rate_hz * n / clock_hz);
endfunction

function y = compand (p, x, exponent, pole = 0.5)
  smooth = @(x) filter (1 - pole, [1, -pole], x);
  level = smooth (smooth (abs (x)));
  y = x .* (level / max (level)) .^ exponent;
  if (! does (p, "nan", "power-of-zero"))
    y(level == 0) = 0;
  endif
  y *= max (abs (x)) / max (abs (y));
endfunction
