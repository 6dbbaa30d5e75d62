import type { Deviation, Distribution, Gauge, GaugeRelation, Pores, Thickness } from '../../inspection/types';
import type { Vec3 } from '../../volume/vec3';

/** A label and its value, as the terminal, the window and the report show them. */
export type Fact = readonly [string, string];

const grouped = (value: number, digits: number) => value.toLocaleString('en-US', { maximumSignificantDigits: digits });

/** Puts an inspection into words. Lengths go to a hundredth of a voxel, and say so where the spacing is assumed. */
export class Wording {
  private readonly decimals: number;

  constructor(
    voxelMm: number,
    private readonly spacingAssumed: boolean,
  ) {
    this.decimals = Math.max(Math.ceil(-Math.log10(voxelMm / 100) - 1e-6), 0);
  }

  unit = (power: '' | '²' | '³' = ''): string => `mm${power}${this.spacingAssumed ? ' (assumed)' : ''}`;
  number = (valueMm: number): string => (Number(valueMm.toFixed(this.decimals)) + 0).toFixed(this.decimals);
  length = (valueMm: number): string => `${this.number(valueMm)} ${this.unit()}`;
  signed = (valueMm: number): string => `${valueMm > 0 ? '+' : ''}${this.length(valueMm)}`;
  area = (valueMm2: number): string => `${grouped(valueMm2, 4)} ${this.unit('²')}`;
  volume = (valueMm3: number): string => `${grouped(valueMm3, 4)} ${this.unit('³')}`;
  point = (pointMm: Vec3): string =>
    `${pointMm.map((value) => value.toFixed(Math.max(this.decimals - 1, 0))).join(', ')} ${this.unit()}`;
  share = (share: number): string => `${share < 0.9 ? grouped(100 * share, 3) : Math.floor(1e4 * share + 1e-6) / 100}%`;

  private unmeasured({ measuredAreaMm2, unmeasuredAreaMm2 }: Distribution): Fact[] {
    const share = unmeasuredAreaMm2 / (measuredAreaMm2 + unmeasuredAreaMm2);
    return share > 0 ? [['Not measured', `${this.share(share)} of the area`]] : [];
  }

  thickness(thickness: Thickness): Fact[] {
    const { minMm, medianMm, maxMm, thinnestAtMm, limitMm, areaUnderLimitMm2 = 0, measuredAreaMm2 } = thickness;
    const under = `${this.area(areaUnderLimitMm2)}, ${this.share(areaUnderLimitMm2 / measuredAreaMm2)}`;
    return [
      ['Thinnest', this.length(minMm)],
      ['Thinnest at', this.point(thinnestAtMm)],
      ['Median', this.length(medianMm)],
      ['Thickest', this.length(maxMm)],
      ...(limitMm ? [[`Under ${limitMm} ${this.unit()}`, under] as const] : []),
      ...this.unmeasured(thickness),
    ];
  }

  pores({ porosity, list, inclusions, poreVolumeMm3, detectionLimitMm }: Pores): Fact[] {
    return [
      ['Porosity', this.share(porosity)],
      ['Pores', grouped(list.length, 9)],
      ['Pore volume', this.volume(poreVolumeMm3)],
      ...(list.length > 0 ? [['Largest diameter', this.length(list[0].diameterMm)] as const] : []),
      ['Inclusions', grouped(inclusions.length, 9)],
      ['Limit of detection', `Ø ${this.length(detectionLimitMm)}`],
    ];
  }

  gaugeName = ({ kind, hollow }: Pick<Gauge, 'kind' | 'hollow'>, at: number): string =>
    `${at + 1} ${hollow && kind === 'cylinder' ? 'bore' : kind}`;

  gauge({ diameterMm, formMm, areaMm2 }: Gauge): Fact[] {
    return [
      ...(diameterMm === undefined ? [] : [['Diameter', this.length(diameterMm)] as const]),
      ['Form error', this.length(formMm)],
      ['Fitted area', this.area(areaMm2)],
    ];
  }

  relation({ between, distanceMm, angleDegrees }: GaugeRelation): Fact {
    const parts = [
      distanceMm !== undefined && this.length(distanceMm),
      angleDegrees !== undefined && `${angleDegrees.toFixed(2)}°`,
    ];
    return [between.join(' to '), parts.filter(Boolean).join(', ')];
  }

  deviation(deviation: Deviation): Fact[] {
    return [
      [`Within ±${deviation.toleranceMm} ${this.unit()}`, this.share(deviation.shareWithinTolerance)],
      ['Highest', this.signed(deviation.maxMm)],
      ['Lowest', this.signed(deviation.minMm)],
      ['Mean', this.signed(deviation.meanMm)],
      ['Root mean square', this.length(deviation.rmsMm)],
      ...this.unmeasured(deviation),
    ];
  }
}
