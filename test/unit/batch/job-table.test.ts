import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { expect, test } from 'vitest';
import { readJobTable } from '../../../src-core/cli/batch/job-table';
import { labelOptions } from '../../../src-core/cli/batch/label-columns';
import { placesOf, planOutputs } from '../../../src-core/cli/batch/plan';
import { register } from '../../../src-core/cli/commands/inspect';
import { encodeCsv } from '../../../src-core/formats/tables/encode-csv';
import { scratchFolder } from '../../support/voxform';

const table = join(scratchFolder(), 'jobs.csv');
const program = new Command();
register(program);

function read(content: string | Buffer) {
  writeFileSync(table, content);
  return readJobTable(table, [...program.commands[0].options, ...labelOptions()]);
}

test.each<[string, string | Buffer]>([
  ['a list in quotes', 'scan,seed,min-radius\nä b.nii,"-1.5,2,30",0.5'],
  ['a column a number', 'Scan,Seed X (mm),seed_y,seedZ,minRadiusMm\r\nä b.nii,-1.5,2,30,.5\r\n'],
  ['bare axes in another order', 'z,y,x,Path,Min Radius\n30,2,-1.5,ä b.nii,0.5'],
  ['semicolons and decimal commas', 'scan;x;y;z;min radius\nä b.nii;-1,5;2;30;0,5'],
  ['a list with decimal commas', 'scan;seed;min radius\nä b.nii;-1,5 2 30;0,5'],
  ['tabs, and a list with blanks', 'scan\tseed\tmin-radius\nä b.nii\t-1.5 2 30\t0.5'],
  ['a pasted list', 'scan\tseed\tmin radius\nä b.nii\t(−1.5, 2, 30)\t0.5'],
  ['a title, comments and empty rows', 'Study 7,,\n,,\nscan,seed,min radius\n# later,,\nä b.nii,-1.5 2 30,0.5\n,,\n'],
  ['UTF-16', Buffer.from('\uFEFFscan\tseed\tmin radius\r\nä b.nii\t-1.5,2,30\t0.5', 'utf16le')],
  ['Windows-1252', Buffer.from('scan;seed;min radius\r\nä b.nii;-1.5,2,30;0.5', 'latin1')],
])('reads %s', (_, content) => {
  const flags = ['--seed=-1.5,2,30', '--min-radius=0.5'];
  expect(read(content).jobs).toEqual([{ line: expect.any(Number), name: 'ä b', scan: 'ä b.nii', outputs: [], flags }]);
});

test('reads several seeds and outputs, switches, and a series that looks like a number', () => {
  const { jobs } = read(
    'scan,seed,seed 2 x,seed 2 y,seed 2 z,range low,range high,fill cavities,ascii,series,output,output 2\n' +
      'scans\\a,1 2 3 | 4 5 6,7,8,9,-100,200,TRUE,no,1.20,a.stl|a.step,a.nii',
  );
  expect(jobs[0].flags).toEqual([
    '--seed=1,2,3',
    '--seed=4,5,6',
    '--seed=7,8,9',
    '--range=-100,200',
    '--fill-cavities',
    '--series=1.20',
  ]);
  expect(jobs[0].outputs).toEqual(['a.stl', 'a.step', 'a.nii']);
  expect(jobs[0].scan).toBe(join('scans', 'a'));
});

test.each([
  ['scan,seed\na,1,2,3', 'more cells than the header'],
  ['scan,x,y,z\na,1,,3', '"seed y" is empty'],
  ['scan,x,y,z\na,1,#N/A,3', 'holds "#N/A"'],
  ['scan,x,y,z\n,1,2,3', 'names no scan'],
  ['scan,seed,fill cavities\na,1 2 3,perhaps', 'Give yes or no'],
  ['scan,x,y,z\na,"1,234",2,3', 'may be a decimal one'],
  ['scan,x,y,z,x\na,1,2,3,4', 'the same heading'],
])('faults the row of %j', (content, fault) => {
  expect(read(content).jobs[0].fault).toContain(fault);
});

test.each([
  ['a.nii,1,2,3', 'no header row'],
  ['scan,seed\n', 'no rows'],
  ['scan,seed,min raduis\na,1 2 3,2', 'meant to be "min-radius"'],
  ['scan,file,seed\na,b,1 2 3', 'both name the scan'],
])('refuses the table %j', (content, message) => {
  expect(() => read(content)).toThrow(message);
});

test('warns of a column that it ignores', () => {
  expect(read('scan,seed,site\na,1 2 3,north').warnings).toEqual([expect.stringContaining('"site"')]);
});

const tableWith = (heading: string, cells: string[]) =>
  read([`scan\tseed\t${heading}`, ...cells.map((cell) => `a.nii\t1 2 3\t${cell}`)].join('\n'));

test.each([
  ['thickness', ['2.5', '1', '1']],
  ['Thickness (mm)', ['0,6']],
  ['pores', ['no', 'no', 'a few']],
  ['pores', ['0', '12']],
  ['nominal', ['25.0', 'drawing.pdf', 'rev B']],
  ['gauge', ['12,5', 'caliper 3']],
  ['exclude', ['no', 'motion', '']],
  ['exclusion', ['none']],
  ['excluded', ['yes', 'no']],
  ['candidate', ['A. N. Other']],
  ['candidates', ['3', '1']],
  ['stiffness', ['210', '70']],
  ['low', ['10']],
  ['alignment', ['none']],
  ['csv', ['yes']],
  ['cores', ['4']],
  ['label ids', ['see the log']],
])('a column %j of %j stays notes, as in the first release', (heading, cells) => {
  const { jobs, warnings } = tableWith(heading, cells);
  expect(jobs.map(({ flags, fault }) => fault ?? flags)).toEqual(cells.map(() => ['--seed=1,2,3']));
  expect(warnings).toEqual([expect.stringContaining(`"${heading}"`)]);
});

test.each([
  ['thickness', ['yes', 'no', '1'], ['--thickness', undefined, '--thickness']],
  ['pores', ['no'], [undefined]],
  ['pores', ['yes', 'ys'], ['--pores', expect.stringContaining('Give yes or no')]],
  ['nominal', ['cad/part.STEP', ''], ['--nominal=cad/part.STEP', undefined]],
  ['gauge', ['sphere:1,-2.5,3'], ['--gauge=sphere:1,-2.5,3']],
  ['exclusion', ['(4, 5, 6)', '4,5'], ['--exclude=4,5,6', '--exclude=4,5']],
  ['candidate', ['2'], ['--candidate=2']],
  ['stiffness', ['0,5'], ['--stiffness=0.5']],
  ['low\tstop at', ['10\tEdges'], ['--low=10']],
  ['label ids', ['all', '1 2'], ['--label-ids=all', '--label-ids=1 2']],
])('a column %j of %j sets its flag', (heading, cells, expected) => {
  const { jobs, warnings } = tableWith(heading, cells);
  expect(jobs.map(({ flags, fault }) => fault ?? flags[1])).toEqual(expected);
  expect(warnings).toEqual([]);
});

test('a misspelt newer flag is refused over points, and only questioned over what could be notes', () => {
  expect(() => tableWith('excluded', ['4 5 6'])).toThrow('meant to be "exclude"');
  expect(tableWith('thicknes', ['yes']).warnings).toEqual([expect.stringContaining('meant to be "thickness"')]);
});

test('no row writes over a scan, the table or another row', () => {
  const { jobs } = read(
    'name,scan,output\n../x,a.nii,\n../X,b.nii,\nc,c.nii,b.nii\nd,d,d.stl\ne,e,./D.stl\nf,f,jobs.csv',
  );
  expect(
    planOutputs(jobs, placesOf(table)).map((job) => job.fault?.match(/is also (.*?)\./)?.[1] ?? job.outputs[0]),
  ).toEqual([
    join('jobs-results', '_._x.stl'),
    join('jobs-results', '_._X-2.stl'),
    'the scan of line 3',
    'd.stl',
    'an output of line 5',
    'the table of jobs',
  ]);
});

test('no text in a written table can start a formula, and numbers keep their sign', () => {
  const row = { a: '=1+1', b: ' @x', c: 'x;-2', d: 'x\n+3', e: -4, f: 'a-b' };
  expect(encodeCsv([row])).toBe("\uFEFFa,b,c,d,e,f\r\n'=1+1,' @x,x;'-2,\"x\n'+3\",-4,a-b\r\n");
});
