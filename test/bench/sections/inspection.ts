import { openScan } from '../../../src-core/formats/open-scan';
import { casting, CASTING_SEED } from '../../../src-core/host/samples/casting';
import { rotationAbout } from '../../../src-core/inspection/deviation/icp';
import { Inspector } from '../../../src-core/pipeline/inspection/inspector';
import { reportPage } from '../../../src-core/pipeline/inspection/report-page';
import { segmentVolume } from '../../../src-core/pipeline/segment';
import { transformPoints } from '../../../src-core/volume/affine';
import { timed, type Row, type Section } from '../section';

const ENGINE_PATH = process.env.VOXFORM_ENGINE_BLOCK;

async function inspectEach(name: string, volume, settings, planeMm): Promise<Row[]> {
  const { region } = segmentVolume(volume, settings);
  const positionsMm = transformPoints(rotationAbout([200, -50, 30], [1, 2, -0.5]), region.mesh.positionsMm);
  const requests = {
    Thickness: { thickness: {} },
    Pores: { pores: true },
    Gauge: { gauges: [{ kind: 'plane', pointMm: planeMm }] },
    Deviation: { deviation: { nominal: { mesh: { positionsMm, triangles: region.mesh.triangles } } } },
  };
  const rows = [];
  async function add(analysis: string, work: () => unknown) {
    const before = process.cpuUsage();
    const { cost } = await timed(work);
    rows.push({ Part: name, Analysis: analysis, 'CPU (ms)': process.cpuUsage(before).user / 1000, ...cost });
  }
  let findings;
  for (const [analysis, request] of Object.entries(requests)) {
    await add(analysis, () => (findings = new Inspector({ volume, spacingAssumed: false }, region).run(request)));
  }
  await add('Report of the deviation', () => reportPage([{ name, settings, findings }]));
  return rows;
}

export const inspection: Section = {
  title: 'Inspection',
  method:
    'Each analysis alone, from the finished surface. The nominal is that surface in another pose. The engine block is measured where VOXFORM_ENGINE_BLOCK holds its absolute path.',
  cases: [
    () => inspectEach('Casting sample', casting(), { seedsMm: [CASTING_SEED] }, [0, 0, -11]),
    ...(ENGINE_PATH
      ? [
          async () =>
            inspectEach(
              'Engine block',
              (await openScan(ENGINE_PATH)).volume,
              { seedsMm: [[61, 54, -52]], range: [70, 255] },
              [61, 54, -52],
            ),
        ]
      : []),
  ],
};
