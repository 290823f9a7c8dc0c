function {{name}}()
% Calls your functions for "{{title}}", and saves what they return as answers.mat.
%
% Put this file beside your own, and run it there in MATLAB or Octave. It works on a temporary copy
% of your files. It holds no right answers: `synthlab test` judges answers.mat.

% Each function's name, and the number of its outputs.
wanted = cell(0, 2);
% {{functions}}

% Each call's function, its arguments, and a file that it is to load: name, variable and values.
calls = cell(0, 3);
% {{calls}}

make_calls('{{head}}', wanted, calls);
end

% synthlab-script: this mark keeps the search for your functions out of this file.

function make_calls(head, wanted, calls)
% When synthlab starts this script, it names the folder, the functions and a pipe for the records.
folder = getenv('SYNTHLAB_WORK');
chosen = sscanf(getenv('SYNTHLAB_FUNCTIONS'), '%d')';
alone = isempty(folder);
here = pwd();
if alone
    folder = here;
    chosen = 1:size(wanted, 1);
end
records = emit([], 'head', 0, 0, [head ' matlab']);
top = tempname();
mkdir(top);
mkdir([top '/work']);
cd([top '/work']);
top = fileparts(pwd());
state = struct('path', path(), 'warnings', warning(), 'figures', '');
warning('off', 'all');
if ~is_octave()
    state.figures = get(0, 'DefaultFigureVisible');
    set(0, 'DefaultFigureVisible', 'off');
end
if alone
    tidy = onCleanup(@() restore(state, here, top)); %#ok<NASGU>
end
work = copy_work(folder, top, wanted(:, 1));
for helper = sscanf(getenv('SYNTHLAB_STAND_INS'), '%d')'
    stand_in(work, wanted{helper, 1}, helper, chosen);
end
add_paths(top);
for f = chosen
    name = wanted{f, 1};
    records = emit(records, 'begin', f, 0, []);
    code = work.code(strcmp({work.code.name}, name));
    if ~isempty(code)
        records = emit(records, 'file', f, 0, code(1).origin);
        records = emit(records, 'uses', f, 0, names_called(work, code(1).own, wanted(:, 1)));
    elseif ~isempty(work.live_script)
        records = emit(records, 'lacks', f, 0, ['It may be in the live script ' ...
            work.live_script ', which cannot be read here. Save that as a .m file.']);
    end
    if alone
        fprintf('%s: %s\n', name, [repmat('not found', 1, 1 - numel(code)) code.origin]);
        keep(here, records); % so that an endless loop loses nothing before it
    end
    own = find([calls{:, 1}] == f & ~isempty(code));
    for c = 1:numel(own)
        if ~strcmp(strrep(pwd(), '\', '/'), [strrep(top, '\', '/') '/work'])
            cd([top '/work']); % only at need, since Octave then searches its whole path anew
        end
        provide(work, calls{own(c), 3});
        [outputs, failure] = call_patiently(name, wanted{f, 2}, calls{own(c), 2}, top);
        if isempty(failure)
            records = emit_outputs(records, f, c, outputs);
        else
            records = emit_failure(records, f, c, failure, work);
        end
    end
    records = emit(records, 'end', f, 0, []);
end
if alone
    keep(here, records);
    fprintf('Wrote answers.mat\n');
end
end

function yes = is_octave()
yes = exist('OCTAVE_VERSION', 'builtin') > 0;
end

function add_paths(top)
addpath([top '/work'], [top '/rest'], [top '/stubs']);
end

function restore(state, here, top)
cd(here);
path(state.path);
if is_octave()
    confirm_recursive_rmdir(false, 'local');
else
    set(0, 'DefaultFigureVisible', state.figures);
end
[~, ~] = rmdir(top, 's');
warning(state.warnings);
end

% ---- Records: a kind, a function, a call, a count, and that many numbers.

function records = emit(records, kind, f, c, values)
kinds = regexp('{{kinds}}', '\w+', 'match');
if ischar(values) && ~is_octave()
    values = unicode2native(values, 'UTF-8');
end
record = [find(strcmp(kinds, kind)); f; c; numel(values); double(values(:))];
channel = getenv('SYNTHLAB_CHANNEL');
if isempty(channel)
    records = [records; record];
else
    file = fopen(channel, 'a'); % anew each time, since a function may close all files
    fwrite(file, record, 'double');
    fclose(file);
end
end

function keep(folder, synthlab_answers) %#ok<INUSD>
save([folder '/answers.mat'], 'synthlab_answers', '-v7');
end

function records = emit_outputs(records, f, c, outputs)
for i = 1:numel(outputs)
    y = outputs{i};
    shape = [size(y, 1); numel(y) / max(size(y, 1), 1)];
    if ~isnumeric(y) && ~islogical(y)
        records = emit(records, 'other', f, c, ['a value of class ' class(y)]);
    elseif numel(y) > {{most}}
        records = emit(records, 'output', f, c, shape);
    elseif ~isreal(y) && max(abs(imag(y(:)))) > 1e-9 * max(abs(y(:)))
        records = emit(records, 'other', f, c, 'complex numbers');
    else
        records = emit(records, 'output', f, c, [shape; real(double(full(y(:))))]);
    end
end
end

function records = emit_failure(records, f, c, failure, work)
message = char(failure.message);
message(message > 126) = '?';
frames = failure.stack;
syntax = regexp(message, 'near line (\d+) of file ([^\n]*)', 'tokens', 'once');
if ~isempty(syntax)
    frames = struct('file', syntax{2}, 'line', str2double(syntax{1}));
end
[code, at] = deal([], 0);
for i = numel(frames):-1:1
    stem = regexp(frames(i).file, '[\\/](?:work|rest)[\\/](\w+)\.m$', 'tokens', 'once');
    found = work.code(strcmp({work.code.name}, [stem{:} '']));
    if ~isempty(found)
        [code, at] = deal(found(1), max(frames(i).line, 1));
    end
end
kind = 'error';
if ~isempty(code)
    place = code.lines(min(at, end));
    records = emit(records, 'place', f, c, sprintf('%s, line %d', code.origin, place));
end
lack = what_octave_lacks(message, code, at);
message = regexprep(message, {' near line \d+[^\n]*', 'Please read <.*', '\n *\^\s*$'}, '');
if is_octave() && ~isempty(lack)
    [kind, message] = deal('lacks', sprintf('Octave lacks %s: %s', lack, strtok(message, char(10))));
end
records = emit(records, kind, f, c, strrep(message, work.top, ''));
end

function lack = what_octave_lacks(message, code, at)
% Octave knows most of the names that it lacks. These are newer, or in a toolbox.
newer = ['normalize|rescale|lowpass|highpass|bandpass|designfilt|smoothdata|mustBe\w+|clip|' ...
    'convertStringsToChars|convertCharsToStrings|dictionary|dsp|audioDeviceWriter|allfinite|' ...
    'anynan|isStringScalar|matches|append|pagemtimes|createArray|delayseq|piecewise|syms'];
[whole, statement] = deal('');
if ~isempty(code)
    whole = code.text;
    lines = regexp(whole, '\n', 'split');
    statement = lines{min(at, end)};
end
undefined = regexp(message, '^''(\w+)'' undefined', 'tokens', 'once');
declared = regexp(whole, '\n\s*arguments\s*\n.*?\n\s*end', 'match', 'once');
lack = '';
if ~isempty(regexp(message, ['not\s+yet\s+(been\s+)?implemented|Octave\s+Forge|^''(' newer ')'' undefined'], 'once'))
    lack = 'a function that MATLAB has';
elseif ~isempty(undefined) && ~isempty(regexp(declared, ['\n\s*' undefined{1} '\W[^\n]*='], 'once'))
    lack = 'the defaults of an arguments block';
elseif ~isempty(regexp(statement, '"\s*(\+|[=~]=)|(\+|[=~]=)\s*"', 'once'))
    lack = 'MATLAB''s strings in double quotes';
end
end

% ---- Calls

function [outputs, failure] = call_patiently(name, count, values, top)
[outputs, failure] = call(name, count, values);
if is_octave() && ~isempty(failure) && strcmp(failure.identifier, 'Octave:undefined-function')
    % Loading the package takes as long as all the calls, so it waits until it is missed.
    try
        pkg('load', 'signal');
        add_paths(top);
        [outputs, failure] = call(name, count, values);
    catch
        % it is not installed, which the first failure says
    end
end
% A signal may be a row or a column, and a function need only take one of them.
signals = cellfun('length', values) > 100;
if any(signals) && (~isempty(failure) || ~isvector(outputs{end}))
    values(signals) = cellfun(@transpose, values(signals), 'UniformOutput', false);
    [second, second_failure] = call(name, count, values);
    if isempty(second_failure) && isvector(second{end})
        [outputs, failure] = deal(second, []);
    end
end
end

function [outputs, failure] = call(name, count, values)
outputs = cell(1, count);
failure = [];
if is_octave()
    rand('state', 1); %#ok<RAND>
    randn('state', 1); %#ok<RAND>
else
    rng(1);
end
try
    [outputs{:}] = feval(name, values{:});
catch caught
    failure = caught;
end
end

function provide(work, data)
% Writes the file that a call names. Where you have one of that name, this takes its places, and
% the name of its variable.
if isempty(data)
    return
end
file = [data{1} '.mat'];
contents = struct(data{2}, data{3});
paths = [{[work.top '/work/' file]}, work.data(strcmpi(regexprep(work.data, '.*/', ''), file))];
try
    own = load(paths{1});
    names = fieldnames(own);
    if isscalar(names) && isnumeric(own.(names{1}))
        contents = struct(names{1}, data{3}); %#ok<NASGU>
    end
catch
    % you have none
end
for i = 1:numel(paths)
    save(paths{i}, '-struct', 'contents', '-v7');
end
end

% ---- The copy: work/ has the functions that are asked for and the data, and rest/ the other code.

function work = copy_work(folder, top, names)
work = struct('top', top, 'live_script', '');
work.data = {};
work.code = definition('', 0, '', '', '', []);
work.code(1) = [];
for each = {'/rest', '/stubs'}
    [~, ~] = mkdir([top each{1}]);
end
found = work.code;
files = list_files(folder, '');
for i = 1:numel(files)
    ending = lower(regexp(files{i}, '\.\w+$', 'match', 'once'));
    if strcmp(ending, '.m')
        found = [found, definitions(files{i}, read_code([folder '/' files{i}]))]; %#ok<AGROW>
    elseif strcmp(ending, '.mlx')
        work.live_script = files{i};
    elseif any(strcmp(ending, {'.mat', '.txt', '.csv', '.dat', '.wav', '.json'}))
        work.data = [work.data, copy_data(folder, files{i}, [top '/work/'])];
    end
end
[~, order] = sort([found.rank]);
found = found(order);
write_stubs([top '/stubs/'], regexp(['' found.text], '[A-Za-z]\w*', 'match'));
for i = 1:numel(names)
    fits = find(strcmpi({found.name}, names{i}) & ~cellfun('isempty', {found.own}));
    [~, best] = min([found(fits).rank] + 0.5 * ~strcmp({found(fits).name}, names{i}));
    if ~isempty(fits)
        work.code(end + 1) = found(fits(best));
        work.code(end).name = names{i};
        write_file([top '/work/' names{i} '.m'], work.code(end).text);
    end
end
for each = found
    % A script or a local function must not hide one of the interpreter's functions.
    hides = (mod(each.rank, 2000) >= 1000 || isempty(each.own)) && ...
        (exist(each.name, 'builtin') || exist(each.name, 'file') == 2);
    if isvarname(each.name) && ~hides && ~any(strcmp([{work.code.name}, names'], each.name))
        work.code(end + 1) = each;
        write_file([top '/rest/' each.name '.m'], each.text);
    end
end
end

function files = list_files(folder, within)
if is_octave()
    names = readdir([folder '/' within])'; % dir() would take brackets for a pattern
else
    entries = dir([folder '/' within]);
    names = {entries.name};
end
files = {};
for name = names
    if name{1}(1) == '.' || strcmp(name{1}, '__MACOSX') || sum(within == '/') > 8
        continue
    elseif exist([folder '/' within name{1}], 'dir')
        files = [files, list_files(folder, [within name{1} '/'])]; %#ok<AGROW>
    else
        files{end + 1} = [within name{1}]; %#ok<AGROW>
    end
end
end

function bytes = read_file(name)
bytes = uint8([]);
file = fopen(name, 'r');
if file >= 0
    bytes = fread(file, Inf, '*uint8')';
    fclose(file);
end
end

function write_file(name, bytes)
file = fopen(name, 'w');
if file >= 0
    fwrite(file, bytes, 'uint8');
    fclose(file);
end
end

function paths = copy_data(folder, name, target)
% Code may look for lab/sounds/a.wav there, as sounds/a.wav or as a.wav.
bytes = read_file([folder '/' name]);
paths = {};
for start = [1, find(name == '/') + 1]
    paths{end + 1} = [target name(start:end)]; %#ok<AGROW>
    [~, ~] = mkdir(fileparts(paths{end}));
    if start == 1 || ~exist(paths{end}, 'file')
        write_file(paths{end}, bytes);
    end
end
end

function source = read_code(name)
% As ASCII, since comments come in every code page.
bytes = read_file(name);
bytes = bytes(find(bytes < 128, 1):end); % past a byte-order mark
bytes(bytes == 0) = [];
bytes(bytes > 127) = '?';
source = regexprep([char(bytes) char(10)], '\r\n?', '\n');
end

% ---- Finding functions

function entry = definition(name, rank, origin, source, own, lines)
% The lowest rank wins: a local function has 1000 more than a file, and a template or an old copy
% has 2000 more. `text` is a function file, `lines` are its lines' numbers in the file `origin`,
% and `own` is the code without comments, or empty for a script.
entry = struct('name', name, 'rank', rank, 'origin', origin, 'text', source, 'own', own, 'lines', lines);
end

function found = definitions(origin, source)
stem = regexprep(origin, {'.*/', '\.[mM]$'}, '');
code = without_comments(source);
spans = function_spans(code);
line_at = cumsum([1, source(1:end - 1) == 10]);
shelved = ~isempty(regexpi(origin, '{{shelved}}', 'once'));
rank = 2000 * shelved + sum(origin == '/');
is_function = ~isempty(spans) && all(isspace(code(1:spans(1) - 1)));
found = definition(stem, rank, origin, source, code(1:end * is_function), 1:line_at(end));
if ~isempty(strfind(source, ['synthlab' '-script:'])) %#ok<STREMP>
    found(1) = [];
    return
end
for i = 1:size(spans, 1)
    own = code(spans(i, 1):spans(i, 2));
    name = regexp(own, '^function\s*(?:(?:\[[^\]]*\]|\w+)\s*=)?\s*(\w+)', 'tokens', 'once');
    if isempty(name)
        continue
    elseif i == 1 && is_function
        found(end + 1) = definition(name{1}, rank + 20, origin, source, code, 1:line_at(end)); %#ok<AGROW>
        continue
    end
    % A local function gets a file of its own, with its neighbours below it.
    [moved, lines] = deal('', []);
    for span = spans([i, 1:i - 1, i + 1:end], :)'
        moved = [moved source(span(1):span(2)) char(10)]; %#ok<AGROW>
        lines = [lines line_at(span(1)):line_at(span(2)) + (source(span(2)) == 10)]; %#ok<AGROW>
    end
    found(end + 1) = definition(name{1}, rank + 1000, origin, moved, own, lines); %#ok<AGROW>
end
end

function code = without_comments(source)
% Comments and strings become spaces. A quote straight after a value is a transpose.
[first, last] = regexp(source, ['^[ \t]*[%#]\{[ \t]*$.*?^[ \t]*[%#]\}|([%#]|\.\.\.)[^\n]*|' ...
    '"[^"\n]*"|(?<![\w)\]}.''])''[^''\n]*(''''[^''\n]*)*'''], 'start', 'end', 'lineanchors');
edges = zeros(1, numel(source) + 1);
edges(first) = 1;
edges(last + 1) = edges(last + 1) - 1;
code = source;
code(cumsum(edges(1:end - 1)) > 0 & source ~= 10) = ' ';
end

function spans = function_spans(code)
% The first and the last character of each function that is not nested, one to a row.
[first, last, words] = regexp(code, ['(?<![\w.])(function|if|for|parfor|while|switch|try|' ...
    'unwind_protect|classdef|arguments(?=[ \t]*\n)|end(function|if|for|while|switch|_try_catch|' ...
    '_unwind_protect)?)(?!\w)'], 'start', 'end', 'match');
brackets = cumsum((code == '(' | code == '[' | code == '{') - (code == ')' | code == ']' | code == '}'));
closes = strncmp(words, 'end', 3);
depth = cumsum((1 - 2 * closes) .* (brackets(first) == 0));
starts = strcmp(words, 'function');
if ~isempty(depth) && (depth(end) ~= 0 || brackets(end) ~= 0)
    % The functions have no `end`, or there is a slip, so each runs up to the next.
    stops = [first(starts) - 1, numel(code)];
    spans = [first(starts); stops(2:end)]';
    return
end
spans = zeros(0, 2);
for i = find(starts & depth == 1)
    spans(end + 1, :) = [first(i), last(i + find(depth(i + 1:end) == 0, 1))]; %#ok<AGROW>
end
end

function list = names_called(work, code, names)
% The wanted functions that this code calls, directly or through other functions of yours.
others = work.code(~is_among({work.code.name}, names));
words = {};
while ~isempty(code)
    words = [words, regexp(code, '\w+(?=\s*\()', 'match')]; %#ok<AGROW>
    reached = is_among({others.name}, words);
    code = ['' others(reached).own];
    others(reached) = [];
end
list = sprintf('%s ', names{cellfun(@(name) any(strcmpi(words, name)), names)});
end

function yes = is_among(some, list)
% As ismember(), which takes Octave longer to load than all this takes to run.
yes = cellfun(@(each) any(strcmp(list, each)), some);
end

% ---- Stand-ins

function stand_in(work, name, helper, caller)
% When one of your functions is wrong, synthlab tests its caller again, and answers in its place.
header = ['(function\s*(?:\[[^\]]*\]\s*=|\w+\s*=)\s*)(' name ')(?!\w)'];
for each = work.code
    if ~isempty(regexpi(each.text, header, 'once'))
        source = regexprep(each.text, header, '$1$2_yours', 'ignorecase');
        write_file([work.top '/work/' each.name '.m'], source);
    end
end
global synthlab_ask
synthlab_ask = @ask;
spellings = regexpi([name ' ' work.code.own], ['(?<!\w)' name '(?!\w)'], 'match');
for each = unique(spellings)
    write_file([work.top '/work/' each{1} '.m'], sprintf(['function varargout = %s(varargin)\n' ...
        'global synthlab_ask\nvarargout = synthlab_ask(%d, %d, varargin);\nend\n'], ...
        each{1}, caller, helper));
end
end

function outputs = ask(caller, helper, values)
question = helper;
for i = 1:numel(values)
    question = [question; numel(values{i}); double(values{i}(:))]; %#ok<AGROW>
end
emit([], 'ask', caller, 0, question);
file = fopen(getenv('SYNTHLAB_REPLIES'), 'r');
shape = fread(file, 3, 'double');
outputs = cell(1, shape(1));
for i = 1:shape(1)
    outputs{i} = reshape(fread(file, shape(2) * shape(3), 'double'), shape(2), shape(3));
    for like = values(cellfun('length', values) > 100) % as the time vector lies
        outputs{i} = reshape(outputs{i}, size(like{1}));
    end
end
fclose(file);
end

function write_stubs(folder, words)
% For those of the `words` that would play, wait, draw or leave.
handle = 'varargout(1:nargout) = {struct()};';
nothing = 'varargout(1:nargout) = {[]};';
stubs = {'audioplayer', handle
    ['sound soundsc wavplay play playblocking isplaying stop beep pause input keyboard ' ...
    'uiwait waitfor waitforbuttonpress ginput clc'], nothing
    'exit quit', 'error(''synthlab:exit'', ''It calls %s, so it never returns.'', mfilename());'};
if is_octave()
    drawing = [readdir(fileparts(which('plot'))); readdir(fileparts(which('title')))];
    stubs = [stubs; {
        [regexprep(sprintf('%s ', drawing{:}), '\.m |(?<!\w)hist\.m', ' ') 'figure subplot ' ...
        'tiledlayout nexttile axes gca gcf clf cla close shg drawnow hold xline yline sgtitle ' ...
        'subtitle yyaxis linkaxes image imagesc imshow colormap clim set get print saveas savefig ' ...
        'exportgraphics zoom freqz_plot zplane fvtool histogram waitbar msgbox'], handle
        'xlim ylim zlim', 'varargout(1:nargout) = {[0 1]};'
        'axis', 'varargout(1:nargout) = {[0 1 0 1]};'
        'spectrogram pspectrum', 'if nargout, error(''%s is not yet implemented'', mfilename()); end'}];
    % A line without a semicolon prints through this.
    [~, ~] = mkdir([folder '@double']);
    write_file([folder '@double/display.m'], sprintf('function display(varargin)\nend\n'));
end
% These draw by way of others.
all_needed = ~isempty(regexp(sprintf(' %s ', words{:}), ...
    ' (freq[sz]|impz|grpdelay|specgram|periodogram|pwelch|hist) ', 'once'));
for i = 1:size(stubs, 1)
    for name = regexp(stubs{i, 1}, '\w+', 'match')
        if all_needed || any(strcmp(words, name{1}))
            write_file([folder name{1} '.m'], sprintf('function varargout = %s(varargin)\n%s\nend\n', ...
                name{1}, stubs{i, 2}));
        end
    end
end
end
