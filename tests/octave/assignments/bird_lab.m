## The FOF assignment's bird. Writes a synthetic call; the fits know it only from that file.
function lab = bird_lab ()
  write_call ("call.wav");
  task = "--input call.wav";
  answers = {
    task, "fit=syllables peak=0.9", "", "wav16"
    task, "fit=contour", "", "wav16"
    task, "fit=contour gain=0.5", "", "mat7"
    [task " --case single"], "fit=single peak=0.9", "", "wav16"
    task, "fit=syllables peak=0.9", "poor-fit=0.5", "wav16"
    task, "fit=contour", "poor-fit=1.5", "wav16"
    [task " --case single"], "fit=single peak=0.9", "poor-fit=2", "wav16"
    task, "fit=contour peak=0.9", "poor-fit=noise", "wav16"
    task, "fit=syllables", "silence", "wav16"
  };
  lab = new_lab ("bird", @solve_bird, "", {"single", ""}, answers);
endfunction

## Four falling syllables with a weak second harmonic, over faint noise.
function write_call (file)
  fs = 44100;
  ## onset, seconds, first Hz, last Hz, level
  syllables = [0.05 0.12 2350 2050 0.5; 0.25 0.14 2250 1950 0.8; 0.47 0.12 2150 1900 0.6
               0.67 0.16 2100 1800 0.4];
  randn ("state", 1);
  call = 3e-4 * randn (1, 0.9 * fs);
  for syllable = syllables'
    progress = linspace (0, 1, round (syllable(2) * fs));
    phase = 2 * pi * cumsum (syllable(3) + (syllable(4) - syllable(3)) * progress) / fs;
    loudness = syllable(5) * sin (pi * progress .^ 0.6) .^ 2;
    span = round (syllable(1) * fs) + (1:numel (progress));
    call(span) += loudness .* (sin (phase) + 0.03 * sin (2 * phase));
  endfor
  audiowrite (file, call', fs);
endfunction

## poor-fit is `noise` or the factor by which the pitch is off.
function y = solve_bird (p)
  call = audioread (p.input)';
  smooth = @(x) fftconv (x, hanning (221)' / sum (hanning (221)))(111:end - 110);
  analytic = hilbert (call);
  loudness = smooth (abs (analytic));
  if (does (p, "poor-fit", "noise"))
    randn ("state", 2);
    y = loudness .* randn (size (call));
    return;
  endif

  detune = amount (p, "poor-fit", 1);
  edges = find (diff ([0, loudness > 0.03 * max(loudness), 0]));
  switch (choice (p, "fit"))
    case "single"
      y = fitted_grain (p, call, loudness, edges(1):edges(end) - 1, detune);
    case "syllables"
      y = zeros (size (call));
      for edge = reshape (edges, 2, [])
        y += fitted_grain (p, call, loudness, edge(1):edge(2) - 1, detune);
      endfor
    case "contour"
      step_rad = angle (smooth ([0, analytic(2:end) .* conj(analytic(1:end - 1))]));
      y = loudness .* sin (detune * cumsum (step_rad));
  endswitch
endfunction

## A FOF at the span's spectral peak. It rises until the loudest sample, falls by 20 dB from there
## to the span's end, and has the span's energy.
function y = fitted_grain (p, call, loudness, span, detune)
  [spectrum, hz] = freqz (call(span), 1, 2^16, p.fs);
  [~, strongest] = max (abs (spectrum));
  [~, loudest] = max (loudness(span));
  bandwidth_hz = log (10) / (pi * (numel (span) - loudest) / p.fs);
  n = (1:numel (call)) - span(1);
  y = fof_grain (p, n, detune * hz(strongest), bandwidth_hz, loudest / p.fs);
  y *= norm (call(span)) / norm (y);
endfunction
