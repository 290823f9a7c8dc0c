## The sum of p.amps(k) * wave (2 pi k f0 t + phases(k)).
function y = harmonic_sum (p, t, f0_hz, wave, phases = zeros (size (p.amps)))
  y = zeros (size (t));
  for k = 1:numel (p.amps)
    number = k + amount (p, "harmonic-off-by-one", 0);
    y += p.amps(k) * wave (2 * pi * number * f0_hz * t + phases(k));
  endfor
endfunction
