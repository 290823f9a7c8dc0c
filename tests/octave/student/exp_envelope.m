## The exponent rises to 0, falls, holds and falls again, always by 1 a second.
function [envelope, t] = exp_envelope (p)
  release_start_s = p.attack + p.decay + p.hold;
  t = time_axis (p, release_start_s + p.release, true);
  exponent = -abs (t - p.attack);
  exponent(t > p.attack + p.decay) = -p.decay;
  late = t > release_start_s;
  exponent(late) = release_start_s - t(late) - p.decay;
  envelope = exp (exponent);
endfunction
