function y = enveloped (p, tone, envelope)
  if (does (p, "no-envelope"))
    y = tone;
  else
    y = tone .* envelope;
  endif
endfunction
