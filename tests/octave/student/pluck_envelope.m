function envelope = pluck_envelope (p, t)
  envelope = (1 - exp (-p.attack_rate * t)) .* exp (-p.decay_rate * t);
endfunction
