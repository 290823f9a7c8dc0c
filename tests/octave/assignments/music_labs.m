## The music synthesis assignment: note, melody and reverb. Writes their scores and input.
function labs = music_labs ()
  write_inputs ();
  timbre = "--amps 1,.8,.6,.4,.2 --ratios .05,.1,.6,.25 --levels .6,.4";
  labs = [note_lab(timbre), melody_lab(timbre), reverb_lab(timbre)];
endfunction

function write_inputs ()
  tune = struct ("Gk", [52 56 0 59 57], "Gdur", [.2 .2 .1 .3 .4], "Gvol", [.6 .5 .5 .7 .6],
                 "Fk", [28 35 33], "Fdur", [.4 .4 .3], "Fvol", [.5 .4 .5]);
  save_variables ("tune.mat", "-v7", tune);
  voices = read_score ("tune.mat");
  write_score ("tune.csv", [postpad(voices{1}, 4, 1, 2); postpad(voices{2}, 4, 2, 2)]);
  t = (0:0.3 * 44100 - 1)' / 44100;
  audiowrite ("sweep.wav", 0.6 * exp (-8 * t) .* sin (2 * pi * (300 * t + 2000 * t .^ 2)), 44100);
endfunction

function [tone, envelope] = piano_note (p, hz, duration_s)
  tone = normalised (p, harmonic_sum (p, time_axis (p, duration_s), hz, @cos), 1);
  envelope = ratio_envelope (p, duration_s);
endfunction

function y = solve_melody (p)
  if (isfield (p, "score"))
    voices = read_score (p.score)(p.voices);
  else
    voices = {[p.keys; p.durs; p.vols]'};
  endif
  y = 0;
  for voice = voices
    line = play_keys (p, voice{1}, @piano_note);
    count = max (numel (y), numel (line));
    y = postpad (y, count, 0, 2) + postpad (line, count);
  endfor
endfunction

function y = solve_reverb (p)
  if (strcmp (p.case, "impulse"))
    y = 1;
  elseif (isfield (p, "input"))
    y = audioread (p.input)';
  else
    y = solve_melody (p);
  endif
  if (! strcmp (p.case, "dry"))
    y = add_echoes (p, y);
  endif
endfunction

function lab = note_lab (timbre)
  short = "--key 40 --vol 0.8 --duration 0.4";
  own = "--key 61 --vol 0.5 --duration 0.33 --amps 1,.3,.1 --ratios .1,.15,.5,.25 --levels .8,.5";
  answers = {
    "--case a4", "end-point ramps=round signed-max", "", "wav16"
    "--case a4", "rate=20000 end-point interp1", "", "mat7"
    short, "from-one interp1", "", "csv5"
    short, "end-point table=0.01 template peak=1", "", "wav16"
    own, "ramps=floor", "", "text"
    own, "stretched interp1", "", "flac24"
    "--key 0 --vol 1 --duration 0.2", "end-point", "", "mat7"
    short, "end-point ramps=round", "key-off-by-one=1", "wav16"
    "--case a4", "", "key-off-by-one=-1", "mat7"
    own, "end-point", "octave-off=-1", "wav16"
    short, "end-point ramps=round", "not-normalised", "mat7"
    short, "end-point", "harmonic-off-by-one=-1", "mat6"
    short, "end-point interp1", "ratios-as-seconds", "wav16"
    short, "ramps=round", "segments-swapped=DR", "wav16"
    own, "end-point", "no-envelope", "csv5"
    "--key 0 --vol 1 --duration 0.4", "end-point", "rest-sounds", "wav16"
    "--case a4", "rate=22050 end-point", "wrong-rate=44100", "wav16"
    "--case a4", "", "other-lab=fof", "wav16"
    short, "end-point ramps=round", "parameter:amps=1,.8,.63,.4,.2", "wav16"
    short, "interp1", "parameter:ratios=.05,.1,.55,.3", "mat7"
    short, "end-point", "key-off-by-one=1 no-envelope", "wav16"
  };
  solve = @(p) play_keys (p, [p.key, p.duration, p.vol], @piano_note);
  lab = new_lab ("note", solve, [timbre " --key 49 --vol 1 --duration 1"], {"a4", ""}, answers);
endfunction

function lab = melody_lab (timbre)
  cases = {"voice1", "--voices 1"; "voice2", "--voices 2"; "sum", ""};
  line = "--keys 40,44,0,47,52 --durs .2,.15,.1,.25,.3 --vols 1,.8,.8,.6,.9";
  both = "--score tune.mat --case sum";
  answers = {
    line, "", "", "mat7"
    line, "end-point ramps=round table=0.01 gain=0.9", "", "wav16"
    line, "from-one interp1 four-figures rate=22050", "", "flac"
    both, "end-point ramps=round signed-max peak=1", "", "wav16"
    both, "rate=20000 end-point template", "", "crowded"
    "--score tune.csv --case sum", "linspace interp1 table=0.1 peak=0.95", "", "stereo"
    "--score tune.csv --case voice1", "open-end ramps=floor", "", "wav24"
    "--score tune.mat --case voice2", "end-point", "", "mat6"
    line, "end-point ramps=round", "wrong-note=4", "wav16"
    line, "end-point table=0.01", "missing-note=2", "wav16"
    line, "", "missing-note=5", "mat7"
    line, "end-point", "extra-note=1", "flac"
    line, "end-point ramps=round", "rest-sounds", "wav16"
    both, "end-point peak=0.9", "rest-sounds", "wav16"
    line, "end-point", "one-envelope", "wav16"
    both, "end-point peak=1", "key-off-by-one=-1", "wav16"
    line, "end-point interp1", "ratios-as-seconds", "mat7"
    line, "end-point", "nan=rest-normalised", "mat7"
    both, "end-point gain=1.5", "clipped", "wav16"
    both, "end-point", "other-case=voice1", "wav16"
    line, "end-point", "parameter:vols=1,.8,.8,.63,.9", "wav16"
    line, "", "parameter:durs=.2,.15,.1,.35,.3", "wav16"
    line, "end-point", "octave-off=1 rest-sounds", "wav16"
    line, "end-point ramps=round", "wrong-note=2 no-envelope", "mat7"
  };
  lab = new_lab ("melody", @solve_melody, [timbre " --voices 1,2"], cases, answers);
endfunction

function lab = reverb_lab (timbre)
  cases = {"impulse", ""; "dry", ""; "wet", ""};
  line = "--case wet --keys 49,53,56 --durs .2,.15,.3 --vols .7,.6,.7";
  sweep = "--case wet --input sweep.wav";
  room = [sweep " --delays .011,.023,.037 --gains .5,.3,.15"];
  answers = {
    "--case impulse", "", "", "csv"
    "--case wet --score tune.mat", "end-point ramps=round peak=1", "", "wav16"
    "--case dry --score tune.csv", "end-point peak=0.9", "", "wav16"
    line, "end-point tail-cut table=0.01 gain=0.8", "", "wav16"
    line, "rate=22050 end-point fftconv", "", "mat7"
    sweep, "fftconv", "", "float"
    room, "filter tail-cut", "", "mat4"
    line, "end-point", "dry-missing", "wav16"
    room, "filter tail-cut peak=0.9", "dry-missing", "wav16"
    sweep, "", "delays-in-seconds=round", "mat7"
    line, "end-point", "delays-in-seconds=ceil", "mat7"
    line, "end-point peak=0.9", "feedback-reverb", "wav16"
    room, "tail-cut", "feedback-reverb", "mat6"
    "--case impulse", "", "gains-order", "csv5"
    line, "end-point tail-cut", "gains-order", "wav16"
    line, "end-point gain=2", "wrapped", "wav16"
    sweep, "", "parameter:delays=.21,.3,.4", "wav16"
    line, "end-point", "parameter:gains=.42,.1,.05", "wav16"
    sweep, "", "dry-missing gains-order", "mat7"
  };
  defaults = [timbre " --voices 1,2 --delays .2,.3,.4 --gains .4,.1,.05"];
  lab = new_lab ("reverb", @solve_reverb, defaults, cases, answers);
endfunction
