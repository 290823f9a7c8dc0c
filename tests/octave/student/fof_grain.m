## A formant wave function at the sample numbers n, which need not be whole. It is 0 before n = 0.
function y = fof_grain (p, n, center_hz, bandwidth_hz, attack_s, phase = 0)
  omega = 2 * pi * tuned (p, center_hz) / p.fs;
  alpha = pi * bandwidth_hz / p.fs;
  if (does (p, "alpha-lacks-pi"))
    alpha = bandwidth_hz / p.fs;
  elseif (does (p, "alpha-has-2pi"))
    alpha = 2 * pi * bandwidth_hz / p.fs;
  endif
  beta = merge (does (p, "beta-unit", "no-pi"), 1, pi) / (attack_s * p.fs);
  rising = n < pi / beta;
  ## The attack keeps its length here. Ending it at this pi / beta would be the same as no attack.
  if (does (p, "beta-unit", "seconds"))
    beta = pi / attack_s;
  endif

  y = exp (-alpha * max (n, 0)) .* sin (omega * n + phase) .* (n >= 0);
  if (! does (p, "no-attack"))
    y(rising) .*= (1 - cos (beta * n(rising))) / 2;
  endif
endfunction
