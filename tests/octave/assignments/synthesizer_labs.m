## The synthesizer assignment: harmonics, envelope and synthesizer.
function labs = synthesizer_labs ()
  tone = "--fs 48000 --f0 440 --amps 1,0,.66,0,.66,0,.31,.48,.24 --basis sin --peak 0.95";
  labs = [harmonics_lab(tone), envelope_lab(tone), synthesizer_lab(tone)];
endfunction

function y = harmonics (p, t, f0_hz)
  phases = zeros (size (p.amps));
  if (isfield (p, "phases") && ! does (p, "phases-ignored"))
    phases = p.phases;
  endif
  if (does (p, "phases-in-degrees", "converted-again"))
    phases = deg2rad (phases);
  elseif (does (p, "phases-in-degrees", "fed-to-sin"))
    phases = rad2deg (phases);
  endif
  wave = str2func (merge (does (p, "cosine"), "cos", p.basis));
  y = normalised (p, harmonic_sum (p, t, f0_hz, wave, phases), p.peak);
endfunction

function y = solve_envelope (p)
  switch (p.shape)
    case "adsr"
      lengths_s = [p.attack, p.decay, p.hold, p.release];
      [y, t] = line_envelope (p, lengths_s, [0, 1, p.sustain, p.sustain, 0]);
    case "ratio"
      t = time_axis (p, p.duration);
      y = ratio_envelope (p, p.duration);
    case "pluck"
      t = time_axis (p, p.duration);
      y = pluck_envelope (p, t);
    case "exp"
      [y, t] = exp_envelope (p);
  endswitch
  if (strcmp (p.signal, "tone"))
    y = enveloped (p, harmonics (p, t, tuned (p, p.f0)), y);
  endif
endfunction

function [tone, envelope] = synthesizer_note (p, hz, hold_s)
  [attack_s, decay_s, sustain, release_s] = num2cell (p.adsr){:};
  if (does (p, "whole-note"))
    hold_s -= attack_s + decay_s + release_s;
  endif
  lengths_s = [attack_s, decay_s, hold_s, release_s];
  [envelope, t] = line_envelope (p, lengths_s, [0, 1, sustain, sustain, 0]);
  tone = harmonics (p, t, hz);
endfunction

function lab = harmonics_lab (tone)
  cases = {"clarinet", ""
           "phases",   "--phases 0,0,pi/2,0,pi,0,pi/3,pi/4,2*pi/3"
           "cosine",   "--amps 1,.8,.6,.4,.2 --basis cos --peak 1"};
  clarinet = "--case clarinet --duration 0.25";
  phased = "--case phases --duration 0.25";
  cosine = "--case cosine --duration 0.25";
  own = "--f0 196 --amps '[1 .5 .3 .2]' --phases 0,1,2,0.5 --duration 0.3";
  lopsided = "--f0 220 --amps 1,1 --phases 0,pi/2 --duration 0.2";
  answers = {
    "--case clarinet", "end-point signed-max", "", "wav16"
    "--case phases", "", "", "mat7"
    "--case cosine", "end-point", "", "wav16"
    clarinet, "cosine end-point", "", "csv5"
    clarinet, "rate=44100 end-point signed-max", "", "stereo"
    phased, "from-one gain=0.8", "", "flac"
    own, "linspace", "", "workspace"
    own, "stretched", "", "wav24"
    lopsided, "end-point signed-max", "", "mat6"
    [clarinet " --fs 16000"], "open-end", "", "csv-time"
    clarinet, "end-point", "harmonic-off-by-one=1", "wav16"
    own, "", "harmonic-off-by-one=-1", "mat7"
    phased, "end-point signed-max", "phases-ignored", "mat6"
    phased, "end-point", "phases-in-degrees=converted-again", "wav16"
    own, "", "phases-in-degrees=fed-to-sin", "csv5"
    clarinet, "end-point", "not-normalised", "mat7"
    cosine, "", "not-normalised", "csv-row"
    lopsided, "end-point signed-max", "clipped", "wav16"
    clarinet, "end-point", "hz-as-rad", "wav16"
    clarinet, "end-point", "wrong-rate=44100", "wav16"
    "--case clarinet", "end-point", "wrong-length=1", "flac"
    clarinet, "", "int-scaled", "csv5"
    clarinet, "end-point", "silence", "wav16"
    "--case clarinet", "end-point", "other-case=cosine", "wav16"
    "--case clarinet", "end-point", "other-lab=note", "wav16"
    clarinet, "end-point", "parameter:f0=462", "wav16"
    own, "end-point", "parameter:amps=1,.525,.3,.2", "wav16"
    own, "", "parameter:phases=0,1,2.1,0.5", "mat7"
    clarinet, "end-point", "not-normalised clipped", "wav16"
    own, "end-point", "harmonic-off-by-one=1 phases-ignored", "wav16"
  };
  solve = @(p) harmonics (p, time_axis (p, p.duration), tuned (p, p.f0));
  lab = new_lab ("harmonics", solve, [tone " --duration 2"], cases, answers);
endfunction

function lab = envelope_lab (tone)
  defaults = [tone " --shape adsr --signal envelope --attack .1 --decay .2 --sustain .6" ...
              " --hold .5 --release .3 --ratios .05,.1,.6,.25 --levels .6,.4 --duration 1" ...
              " --attack-rate 80 --decay-rate 5"];
  cases = {"adsr", ""; "ratio", "--shape ratio"; "pluck", "--shape pluck"; "exp", "--shape exp"
           "tone", "--signal tone"};
  times = " --attack 0.03 --decay 0.06 --sustain 0.5 --hold 0.12 --release 0.09";
  bare = ["--shape adsr --signal envelope" times];
  toned = ["--shape adsr --signal tone --f0 330 --amps 1,.5,.25" times];
  ## No segment is a whole number of samples, so the colon ranges lose some.
  uneven = " --fs 22050 --attack 0.03 --decay 0.07 --sustain 0.7 --hold 0.15 --release 0.11";
  ratio = "--shape ratio --signal envelope --duration 0.4";
  answers = {
    "--case adsr", "template", "", "mat7"
    "--case tone", "template signed-max", "", "wav16"
    "--case ratio", "ramps=round", "", "mat4"
    "--case pluck", "end-point", "", "float"
    "--case exp", "", "", "wav-deep"
    bare, "ramps=round", "", "csv-row"
    bare, "interp1", "", "titled"
    ["--case adsr" uneven], "template", "", "text-all"
    ["--case tone" uneven], "template signed-max gain=0.9", "", "wav16"
    "--case adsr --decay 0 --sustain 1 --hold 0.1", "open-end", "", "ascii"
    [ratio " --ratios .1,.2,.4,.3 --levels .7,.5"], "interp1 end-point", "", "csv"
    "--shape pluck --signal tone --duration 0.4", "from-one peak=1", "", "wav16"
    toned, "", "no-envelope", "wav16"
    bare, "template", "segments-swapped=AD", "csv5"
    toned, "template signed-max", "segments-swapped=AR", "wav16"
    bare, "template", "segment-missing=S", "mat7"
    toned, "ramps=round", "segment-missing=R", "wav16"
    "--case adsr", "template", "envelope-jump=release-from-1", "mat6"
    bare, "ramps=round", "envelope-jump=decay-to-0", "csv-row"
    ratio, "interp1", "ratios-as-seconds", "mat7"
    "--case ratio --duration 2", "ramps=round", "ratios-as-seconds=uncut", "mat7"
    "--case adsr", "", "other-case=pluck", "mat7"
    "--case adsr", "template", "parameter:sustain=0.63", "mat7"
    "--case tone", "template", "parameter:attack=0.105", "wav16"
    bare, "ramps=round", "parameter:release=0.12", "csv5"
    ratio, "ramps=round", "parameter:levels=.6,.42", "mat4"
    bare, "template", "segments-swapped=AD envelope-jump=release-from-1", "mat7"
  };
  lab = new_lab ("envelope", @solve_envelope, defaults, cases, answers);
endfunction

function lab = synthesizer_lab (tone)
  scale = " --notes C4,D4,E4,F4,G4,A4,B4,C5 --durs 0.25 --adsr .02,.05,.7,.08";
  named = "--notes C4,E4,G4,F#4 --durs .2,.15,.25,.2 --amps 1,.5,.25 --adsr .02,.03,.6,.05";
  in_hz = "--notes 220,330,275 --durs .1,.2,.1 --amps 1,0,.4 --adsr .015,.025,.5,.045 --fs 44100";
  answers = {
    "--case scale", "template table=0.01 signed-max", "", "wav16"
    "--case scale", "whole-note template table=0.1", "", "flac"
    named, "", "", "double"
    named, "ramps=round four-figures gain=0.7", "", "stereo"
    named, "whole-note interp1 cosine", "", "crowded"
    in_hz, "template signed-max", "", "wav16"
    "--case scale", "template table=0.01", "wrong-note=6", "wav16"
    named, "template table=0.01", "missing-note=2", "wav16"
    named, "template", "extra-note=3", "mat7"
    named, "template table=0.1", "octave-off=1", "wav16"
    named, "", "no-envelope", "flac"
    named, "template table=0.01", "envelope-jump=release-from-1", "wav16"
    in_hz, "template", "hz-as-rad", "wav16"
    named, "template table=0.01", "parameter:adsr=.02,.03,.63,.05", "wav16"
    named, "template table=0.01", "wrong-note=2 wrong-rate=44100", "wav16"
  };
  notes = @(p) [p.notes; p.durs .* ones(size (p.notes)); ones(size (p.notes))]';
  solve = @(p) play_notes (p, notes (p), @synthesizer_note);
  lab = new_lab ("synthesizer", solve, [tone scale], {"scale", ""}, answers);
endfunction
