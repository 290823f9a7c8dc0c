function hz = key_hz (key)
  hz = 440 * 2 .^ ((key - 49) / 12);
endfunction
