## The three synthesizers and their distortion. Writes their score, profile and input.
function labs = three_synths_labs ()
  write_score ("phrase.csv", [40 0.25 1 1; 47 0.25 1 1; 44 0.3 1 1; 52 0.4 1 1]);
  save_variables ("reed.mat", "-v7", struct ("A", [0.5; 0.05; 0.3; 0.04; 0.15; 0.02; 0.08]));
  t = (0:0.2 * 44100 - 1)' / 44100;
  audiowrite ("dyad.wav", exp (-6 * t) .* (sin (2 * pi * t * [196 294]) * [0.55; 0.35]), 44100);
  pluck = "--attack-rate 80 --decay-rate 5";
  synths = [subtractive_lab(pluck), fm_lab()];
  labs = [additive_lab(pluck), synths, distortion_lab(synths)];
endfunction

## One note, a score, or the piece.
function y = perform (p, instrument)
  if (isfield (p, "f0"))
    y = play_notes (p, [p.f0, p.duration, 1], instrument);
  elseif (isfield (p, "score"))
    y = play_keys (p, read_score (p.score){1}, instrument);
  else
    hz = note_hz ("C4,C4,G4,G4,A4,A4,G4,F4,F4,E4,E4,D4,D4,C4");
    beats = [1 1 1 1 1 1 2 1 1 1 1 1 1 2];
    y = play_notes (p, [hz; 0.5 * beats; ones(size (hz))]', instrument);
  endif
endfunction

function [tone, envelope] = additive_note (p, hz, duration_s)
  if (isfield (p, "profile"))
    p.amps = load (p.profile).A;
  endif
  t = time_axis (p, duration_s);
  tone = harmonic_sum (p, t, hz, @cos);
  envelope = pluck_envelope (p, t);
endfunction

function [tone, envelope] = subtractive_note (p, hz, duration_s)
  t = time_axis (p, duration_s);
  shapes = {p.osc1, p.osc2};
  if (does (p, "wrong-oscillator"))
    shapes = strsplit (choice (p, "wrong-oscillator"), ",");
  endif
  cutoffs_hz = merge (does (p, "cutoffs-swapped"), [p.fc2, p.fc1], [p.fc1, p.fc2]);
  tone = lowpass (p, oscillator (p, shapes{1}, hz, t), cutoffs_hz(1)) ...
         + lowpass (p, oscillator (p, shapes{2}, hz, t), cutoffs_hz(2));
  envelope = pluck_envelope (p, t);
endfunction

function y = oscillator (p, shape, hz, t)
  phase = 2 * pi * hz * t;
  if (does (p, "band-limited"))
    y = fourier_series (shape, phase, (1:floor (p.fs / 2 / hz))');
  elseif (strcmp (shape, "rect"))
    y = merge (does (p, "comparator"), 2 * (sin (phase) > 0) - 1, square (phase));
  elseif (strcmp (shape, "sawtooth"))
    y = sawtooth (phase + pi * does (p, "sine-phase"));
  else
    y = merge (does (p, "sine-phase"), 2 / pi * asin (sin (phase)), sawtooth (phase, 0.5));
  endif
endfunction

function y = fourier_series (shape, phase, numbers)
  odd = numbers(1:2:end);
  switch (shape)
    case "rect"
      y = 4 / pi * sum (sin (odd * phase) ./ odd);
    case "sawtooth"
      y = -2 / pi * sum (sin (numbers * phase) ./ numbers);
    case "triangle"
      y = -8 / pi ^ 2 * sum (cos (odd * phase) ./ odd .^ 2);
  endswitch
endfunction

function y = lowpass (p, x, cutoff_hz)
  K = tan (merge (does (p, "k-lacks-pi"), 1, pi) * cutoff_hz / p.fs);
  scale = K ^ 2 * p.q + K + p.q;
  b = K ^ 2 * p.q * [1 2 1] / scale;
  feedback = [2 * p.q * (K ^ 2 - 1), K ^ 2 * p.q - K + p.q] / scale;
  if (does (p, "feedback-signs"))
    feedback = -feedback;
  endif
  if (does (p, "no-filter"))
    y = x;
  elseif (does (p, "sample-loop"))
    x = [0, 0, x];
    y = zeros (size (x));
    for n = 3:numel (x)
      y(n) = b * x(n:-1:n - 2)' - feedback * y(n - 1:-1:n - 2)';
    endfor
    y = y(3:end);
  else
    y = filter (b, [1, feedback], x);
  endif
endfunction

function [tone, envelope] = fm_note (p, hz, duration_s)
  t = time_axis (p, duration_s);
  if (does (p, "ratio-index-swapped"))
    [p.ratio, p.index] = deal (p.index, p.ratio);
  endif
  modulator_hz = merge (does (p, "ratio-inverted"), hz / p.ratio, hz * p.ratio);
  depth = p.index * exp (-p.index_decay * t * ! does (p, "constant-index"));
  tone = cos (2 * pi * hz * t + depth .* sin (2 * pi * modulator_hz * t));

  ## attack-scaled=curve stretches the parabola; attack-scaled=limit keeps 100 t^2 and jumps to 1.
  attack_s = merge (does (p, "attack-scaled"), 0.1 * duration_s, 0.1);
  steepness = merge (does (p, "attack-scaled", "curve"), attack_s ^ -2, 100);
  envelope = ones (size (t));
  envelope(t < attack_s) = steepness * t(t < attack_s) .^ 2;
  late = t >= 0.95 * duration_s;
  envelope(late) = exp (-220.5 * (t(late) - 0.95 * duration_s));
endfunction

function y = solve_distortion (p, synths)
  if (isfield (p, "input"))
    x = audioread (p.input)';
  elseif (strcmp (p.source, "sine"))
    x = sin (2 * pi * tuned (p, p.f0) * time_axis (p, p.duration));
  else
    synth = synths(1 + any (p.source == "DEF"));
    flags = synth.cases{strcmp (synth.cases(:, 1), p.source), 2};
    x = synth.solve (read_flags (p, [synth.defaults " " flags]));
  endif
  y = distort (p, x, p.drive);
endfunction

function lab = additive_lab (pluck)
  piece = "--amps 1,.5,.3,.2,.1";
  one = [piece " --f0 220 --duration 0.4"];
  phrase = "--profile reed.mat --score phrase.csv";
  answers = {
    piece, "end-point table=0.01 peak=0.99", "", "wav16"
    "--profile reed.mat", "from-one table=0.01 per-note", "", "flac"
    one, "", "", "mat7"
    one, "end-point", "", "csv-time"
    [one " --decay-rate 3"], "linspace gain=0.4", "", "wav-deep"
    phrase, "end-point four-figures", "", "workspace"
    phrase, "stretched table=0.1 peak=0.9", "", "wav16"
    piece, "end-point table=0.01", "clipped", "wav16"
    piece, "end-point table=0.01 peak=0.9", "wrong-note=10", "wav16"
    one, "end-point", "wrapped", "wav16"
    phrase, "end-point table=0.01", "one-envelope", "wav16"
    one, "end-point peak=0.9", "no-envelope", "wav16"
    phrase, "end-point table=0.01 peak=0.9", "harmonic-off-by-one=1", "wav16"
    one, "end-point", "wrong-length=0.8", "mat7"
    one, "end-point peak=1", "int-scaled", "mat7"
    one, "end-point peak=0.9", "parameter:decay-rate=5.25", "wav16"
    phrase, "end-point table=0.01", "parameter:decay-rate=3", "mat7"
    one, "", "parameter:attack-rate=84", "mat7"
    one, "end-point", "parameter:decay-rate=3 clipped", "wav16"
  };
  lab = new_lab ("additive", @(p) perform (p, @additive_note), pluck, {}, answers);
endfunction

function lab = subtractive_lab (pluck)
  cases = {"A", "--osc1 rect --fc1 500 --osc2 sawtooth --fc2 700"
           "B", "--osc1 sawtooth --fc1 1300 --osc2 triangle --fc2 900"
           "C", "--osc1 rect --fc1 400 --osc2 triangle --fc2 1000"};
  one = @(name) ["--case " name " --f0 261.63 --duration 0.3"];
  phrase = @(name) ["--case " name " --score phrase.csv"];
  ## A period of exactly 100 samples puts a sample on every edge.
  on_edges = "--case A --f0 441 --duration 0.3";
  ## Flipped feedback overflows at the assignment's cut-offs, and is stable at these.
  bright = "--osc1 rect --fc1 8000 --osc2 sawtooth --fc2 9000 --f0 311 --duration 0.3";
  answers = {
    "--case A", "end-point table=0.01 peak=0.9", "", "wav16"
    "--case B", "table=0.01 per-note", "", "wav16"
    phrase("C"), "end-point table=0.1 gain=0.5", "", "stereo"
    on_edges, "end-point", "", "mat7"
    on_edges, "comparator", "", "mat6"
    one("B"), "sine-phase end-point peak=1", "", "wav16"
    one("A"), "band-limited", "", "mat7"
    one("C"), "band-limited end-point gain=0.5", "", "wav24"
    "--case C --f0 330 --duration 0.1", "sample-loop from-one", "", "csv5"
    bright, "end-point", "feedback-signs", "mat7"
    one("A"), "end-point", "feedback-signs nan", "mat7"
    "--case A", "end-point table=0.01 peak=0.9", "k-lacks-pi", "wav16"
    one("B"), "", "k-lacks-pi", "csv5"
    one("C"), "end-point peak=0.9", "cutoffs-swapped", "wav16"
    phrase("A"), "end-point table=0.01", "cutoffs-swapped", "mat7"
    one("B"), "end-point peak=1", "wrong-oscillator=sawtooth,sawtooth", "wav16"
    phrase("A"), "table=0.01 peak=0.9", "wrong-oscillator=triangle,sawtooth", "flac"
    one("C"), "end-point", "no-filter", "mat7"
    phrase("A"), "end-point table=0.01 peak=0.9", "other-case=C", "wav16"
    one("A"), "end-point peak=0.9", "parameter:fc1=525", "wav16"
    one("B"), "", "parameter:fc2=945", "mat7"
    one("C"), "end-point", "parameter:q=1", "mat7"
    one("B"), "end-point peak=0.9", "k-lacks-pi no-envelope", "wav16"
  };
  solve = @(p) perform (p, @subtractive_note);
  lab = new_lab ("subtractive", solve, [pluck " --q 1/sqrt(2)"], cases, answers);
endfunction

function lab = fm_lab ()
  cases = {"D", "--ratio 1 --index 5"; "E", "--ratio 2/3 --index 15"
           "F", "--ratio 7/5 --index 15"};
  one = @(name) ["--case " name " --f0 392 --duration 0.4"];
  phrase = @(name) ["--case " name " --score phrase.csv"];
  answers = {
    "--case D", "", "", "float"
    "--case F", "end-point table=0.01 gain=0.9", "", "wav16"
    phrase("E"), "from-one table=0.1", "", "flac"
    phrase("F"), "end-point four-figures per-note", "", "wav16"
    one("E"), "linspace", "", "csv-row"
    "--ratio 2 --index 3 --index-decay 4 --f0 220 --duration 0.3", "open-end", "", "text"
    "--case E", "end-point table=0.01", "attack-scaled=limit", "wav16"
    one("D"), "end-point", "attack-scaled=curve", "mat7"
    one("D"), "end-point", "constant-index", "wav16"
    phrase("F"), "end-point table=0.01 gain=0.9", "constant-index", "wav16"
    one("D"), "", "ratio-index-swapped", "csv5"
    one("E"), "end-point", "ratio-inverted", "wav16"
    phrase("F"), "end-point table=0.01", "ratio-inverted", "flac"
    phrase("D"), "end-point table=0.01", "wrong-rate=48000", "wav16"
    one("D"), "end-point", "other-lab=harmonics", "wav16"
    one("D"), "end-point", "parameter:index=5.25", "wav16"
    one("F"), "", "parameter:ratio=1.47", "mat7"
    phrase("E"), "end-point table=0.01", "parameter:index-decay=10.5", "wav16"
    one("E"), "end-point", "constant-index ratio-inverted", "wav16"
    one("D"), "end-point", "attack-scaled=curve parameter:index=7", "mat7"
  };
  lab = new_lab ("fm", @(p) perform (p, @fm_note), "--index-decay 10", cases, answers);
endfunction

function lab = distortion_lab (synths)
  one = @(source, drive) sprintf ("--source %s --drive %d --f0 220 --duration 0.3", source, drive);
  dyad = "--input dyad.wav --drive 50";
  answers = {
    "--source D --drive 50", "end-point table=0.01", "", "wav16"
    "--source A --drive 90", "end-point table=0.01 peak=0.95", "", "wav16"
    one("sine", 50), "end-point", "", "wav16"
    one("sine", 90), "from-one", "", "csv5"
    one("B", 50), "end-point", "", "mat7"
    one("F", 90), "gain=0.8", "", "flac24"
    dyad, "", "", "double"
    one("sine", 50), "end-point", "abs-missing", "mat7"
    "--input dyad.wav --drive 10", "peak=0.9", "abs-missing", "wav16"
    one("sine", 90), "end-point", "drive-misscaled=percent", "wav16"
    one("D", 50), "end-point", "drive-misscaled=no-half-pi", "wav16"
    dyad, "", "drive-misscaled=no-half-pi", "csv5"
    one("sine", 50), "end-point", "hz-as-rad", "wav16"
    one("sine", 50), "end-point", "parameter:drive=52.5", "wav16"
    dyad, "", "parameter:drive=70", "mat7"
    one("sine", 30), "", "abs-missing drive-misscaled=no-half-pi", "mat7"
  };
  lab = new_lab ("distortion", @(p) solve_distortion (p, synths), "", {}, answers);
endfunction
