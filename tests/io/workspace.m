% Saves a workspace with one variable of every kind, in each of Octave's formats.
fs = 8000;
t = 0:1/fs:0.01;
y = sin(2*pi*440*t);
same = y';
envelope = exp(-30*t(1:50));
amps = [1 .8 .6];
stereo = int16([100 100; -200 -200; 50 50]);
narrow = single([.5 .1]);
trap = sprintf('a\n# name: x\n# type: matrix\n# rows: 1\n# columns: 2\n 5 1');
words = ['abcd'; 'efgh'];
cells = {1, [3 1 2], 'x', {4}};
record.x = [9 8 9];
record.inner.out = [7 8 7];
records(2).x = [6 8 6];
flags = [true false true];
z = [1+2i 3];
found = find([0 1 1 0 1]);
cube = zeros(2, 2, 2);
nothing = [];
down = 0.3:-0.1:0;
save -v7 workspace-v7.mat
save -v6 workspace-v6.mat
handle = @(v) v * fs + y;
diagonal = eye(2);
thin = sparse([1 0 2]);
global zz
zz = [2 1 3];
save workspace.txt
save -binary binary.mat y
save -v4 timed.mat t y
save -ascii ascii.txt y
