## The FOF assignment: fof and vowel. The bird has its own file.
function labs = fof_labs ()
  labs = [fof_lab(), vowel_lab()];
endfunction

function n = sample_numbers (p)
  n = time_axis (p, amount (p, "fof-length", p.duration)) * p.fs;
endfunction

function y = solve_fof (p)
  if (isfield (p, "omega"))
    p.center = p.omega / (2 * pi);
    p.bandwidth = p.alpha * p.fs / pi;
    p.attack = pi / (p.beta * p.fs);
  endif
  y = fof_grain (p, sample_numbers (p), p.center, p.bandwidth, p.attack, p.phase);
endfunction

function y = solve_vowel (p)
  n = sample_numbers (p);
  y = zeros (size (n));
  for k = 1:numel (p.centers)
    grain = @(n) fof_grain (p, n, p.centers(k), p.bandwidths(k), p.attacks(k));
    gain = level_gain (p, p.levels_db(k));
    if (strcmp (p.gain, "spectral") && ! does (p, "grain-gain"))
      gain /= max (abs (freqz (grain (0:0.1 * p.fs), 1, 2^16)));
    endif
    y += gain * repeated (p, grain, n);
  endfor
endfunction

function gain = level_gain (p, level_db)
  if (does (p, "db-as-linear"))
    gain = level_db;
  else
    gain = 10 ^ (level_db / merge (does (p, "db-as-power"), 10, 20));
  endif
endfunction

## One grain a period. After 0.06 s the narrowest formant has fallen by 130 dB.
function y = repeated (p, grain, n)
  if (p.f0 == 0)
    y = grain (n);
  elseif (does (p, "pulse-train"))
    y = fftfilt (grain (0:0.06 * p.fs), double (mod (round (n), p.fs / p.f0) == 0));
  else
    y = zeros (size (n));
    for onset = 0:p.fs / p.f0:n(end)
      sounding = n >= onset & n < onset + 0.06 * p.fs;
      y(sounding) += grain (n(sounding) - onset);
    endfor
  endif
endfunction

function lab = fof_lab ()
  cases = {"attack-0.1ms", "--attack 0.0001"; "attack-1ms", ""; "attack-10ms", "--attack 0.01"};
  [fast, usual, slow] = deal ("--case attack-0.1ms", "--case attack-1ms", "--case attack-10ms");
  own = "--center 900 --bandwidth 60 --attack 0.0035 --phase pi/4 --duration 0.1";
  answers = {
    fast, "", "", "csv"
    usual, "end-point peak=1", "", "wav16"
    slow, "from-one fof-length=0.05", "", "mat7"
    usual, "fof-length=1 end-point", "", "mat-bare"
    usual, "rate=22050 fof-length=0.2 peak=0.9", "", "wav24"
    own, "from-one", "", "text"
    "--omega 6000 --alpha 0.005 --beta 0.02 --duration 0.1", "end-point", "", "csv-row"
    usual, "end-point", "alpha-lacks-pi", "mat7"
    own, "from-one fof-length=0.2 peak=0.9", "alpha-lacks-pi", "wav16"
    slow, "peak=1", "alpha-has-2pi", "wav16"
    usual, "end-point", "beta-unit=no-pi", "csv5"
    own, "", "beta-unit=seconds", "mat6"
    usual, "from-one", "no-attack", "mat4"
    slow, "end-point fof-length=0.05", "no-attack", "wav16"
    usual, "", "hz-as-rad", "text"
    usual, "end-point", "other-case=attack-10ms", "wav16"
    usual, "", "int-scaled", "raw-float"
    usual, "end-point peak=1", "parameter:bandwidth=84", "wav16"
    own, "from-one", "parameter:center=945", "csv5"
    slow, "", "parameter:attack=0.0105", "mat7"
    own, "end-point", "parameter:phase=pi/2", "mat7"
    slow, "end-point", "alpha-lacks-pi no-attack", "mat7"
    usual, "peak=0.9", "alpha-has-2pi parameter:center=2100", "wav16"
  };
  defaults = "--center 2000 --bandwidth 80 --attack 0.001 --phase 0 --duration 0.1";
  lab = new_lab ("fof", @solve_fof, defaults, cases, answers);
endfunction

function lab = vowel_lab ()
  ## centre, bandwidth, attack, level
  formants = [650 80 0.002 0; 1080 90 0.0015 -6; 2650 120 0.0015 -7; 2900 130 0.003 -8
              3250 140 0.001 -22];
  list = @(values) sprintf ("%g,", values)(1:end - 1);
  flags = @(rows) sprintf ("--centers %s --bandwidths %s --attacks %s --levels-db %s",
                           cellfun (list, num2cell (rows, 1), "UniformOutput", false){:});
  cases = {"sum", ""; "sung", "--f0 130.81 --duration 1"};
  for k = 1:rows (formants)
    cases(end + 1, :) = {sprintf("formant%d", k), flags(formants(k, :))};
  endfor
  own = flags ([400 70 0.002 0; 1700 100 0.001 -9; 2600 120 0.002 -14]);
  once = [own " --f0 0 --duration 0.1"];
  held = [own " --f0 147 --duration 0.25"];
  answers = {
    "--case sum", "", "", "mat7"
    "--case sum", "grain-gain end-point peak=0.9", "", "wav16"
    "--case sum", "grain-gain from-one rate=16000 fof-length=0.25", "", "workspace"
    "--case formant1", "grain-gain fof-length=0.05", "", "csv5"
    "--case formant5", "grain-gain end-point", "", "float"
    "--case sung", "grain-gain end-point peak=0.99", "", "wav16"
    held, "pulse-train peak=0.8", "", "flac24"
    [once " --gain grain"], "end-point", "", "mat4"
    "--case sum", "grain-gain end-point", "db-as-linear", "mat7"
    "--case sum", "grain-gain peak=0.9", "db-as-power", "wav16"
    held, "pulse-train peak=0.9", "db-as-power", "wav16"
    "--case sum", "grain-gain end-point peak=1", "alpha-lacks-pi", "wav16"
    held, "grain-gain pulse-train", "alpha-has-2pi", "mat6"
    "--case sum", "grain-gain", "beta-unit=no-pi", "csv5"
    once, "grain-gain from-one", "no-attack", "mat7"
    "--case formant2", "grain-gain", "other-case=formant3", "wav16"
    "--case sum", "grain-gain peak=0.9", "parameter:centers=650,1134,2650,2900,3250", "wav16"
    once, "grain-gain end-point", "parameter:bandwidths=73.5,100,120", "mat7"
    once, "", "parameter:levels-db=0,-6,-14", "mat7"
    "--case sum", "grain-gain end-point", "alpha-lacks-pi db-as-power", "mat7"
  };
  defaults = [flags(formants) " --gain spectral --f0 0 --duration 0.1"];
  lab = new_lab ("vowel", @solve_vowel, defaults, cases, answers);
endfunction
