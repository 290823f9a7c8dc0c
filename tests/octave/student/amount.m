## The number after the `=` of a habit or slip; `usual` for a student without it.
function value = amount (p, name, usual)
  if (does (p, name))
    value = str2double (choice (p, name));
  else
    value = usual;
  endif
endfunction
