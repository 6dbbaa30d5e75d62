import { colourBytes, spaceTag, type Part, type Space } from './parts';
import { realText } from './text';

/** Neighbouring faces share their edges exactly, so any small figure is true; this one suits every common kernel. */
const UNCERTAINTY_MM = 1e-5;

/** A string of ISO 10303-21: printable ASCII, with the rest written as hexadecimal code points. */
export function stepString(text: string): string {
  const escaped = text.replace(/['\\]|[^ -~]/gu, (character) => {
    if (character === "'" || character === '\\') return character + character;
    if (/[\p{Cc}\p{Cs}]/u.test(character)) return ' ';
    const digits = character.codePointAt(0)!.toString(16).toUpperCase();
    return `\\X${2 * character.length}\\${digits.padStart(4 * character.length, '0')}\\X0\\`;
  });
  return `'${escaped}'`;
}

/** Long lists are broken into lines, since some readers hold a line in a small buffer. */
export function stepList(items: readonly string[]): string {
  return `(${items.map((item, index) => (index % 16 === 0 && index > 0 ? `\n${item}` : item)).join(',')})`;
}

/** The numbered instances of an AP214 file, and the product structure that every shape needs around it. */
export class StepFile {
  private lines: string[];
  private count = 0;
  private readonly application: string;
  private readonly geometricContext: string;

  constructor(space: Space) {
    this.lines = [
      'ISO-10303-21;',
      'HEADER;',
      `FILE_DESCRIPTION(('Voxform surface in millimetres. ${spaceTag(space)}'),'2;1');`,
      `FILE_NAME('surface','${new Date().toISOString().slice(0, 19)}Z',(''),(''),'Voxform','Voxform','');`,
      "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 3 1 1 }'));",
      'ENDSEC;',
      'DATA;',
    ];
    this.application = this.add("APPLICATION_CONTEXT('core data for automotive mechanical design processes')");
    this.add(`APPLICATION_PROTOCOL_DEFINITION('international standard','automotive_design',2010,${this.application})`);
    const millimetre = this.add('(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))');
    const radian = this.add('(NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.))');
    const steradian = this.add('(NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT())');
    const uncertainty = this.add(
      `UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(${realText(UNCERTAINTY_MM)}),${millimetre},'distance_accuracy_value','')`,
    );
    this.geometricContext = this.add(
      `(GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((${uncertainty})) ` +
        `GLOBAL_UNIT_ASSIGNED_CONTEXT((${millimetre},${radian},${steradian})) REPRESENTATION_CONTEXT('','3D'))`,
    );
  }

  /** Returns the instance's name, such as #12. */
  add(instance: string): string {
    const name = `#${++this.count}`;
    this.lines.push(`${name}=${instance};`);
    return name;
  }

  /** Makes `items` the shape of a named, coloured part. `representation` is the entity that may hold such items. */
  addPart({ name, colour }: Part, representation: string, items: readonly string[]): void {
    const title = stepString(name);
    const productContext = this.add(`PRODUCT_CONTEXT('',${this.application},'mechanical')`);
    const product = this.add(`PRODUCT(${title},${title},'',(${productContext}))`);
    this.add(`PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(${product}))`);
    const formation = this.add(`PRODUCT_DEFINITION_FORMATION('','',${product})`);
    const stage = this.add(`PRODUCT_DEFINITION_CONTEXT('part definition',${this.application},'design')`);
    const definition = this.add(`PRODUCT_DEFINITION('design','',${formation},${stage})`);
    const shape = this.add(`PRODUCT_DEFINITION_SHAPE('','',${definition})`);
    const frame = ["CARTESIAN_POINT('',(0.,0.,0.))", "DIRECTION('',(0.,0.,1.))", "DIRECTION('',(1.,0.,0.))"];
    const placement = this.add(`AXIS2_PLACEMENT_3D('',${frame.map((instance) => this.add(instance))})`);
    const geometry = this.add(
      `${representation}(${title},${stepList([...items, placement])},${this.geometricContext})`,
    );
    this.add(`SHAPE_DEFINITION_REPRESENTATION(${shape},${geometry})`);
    this.paint(items, colour);
  }

  private paint(items: readonly string[], colour: string): void {
    const rgb = this.add(`COLOUR_RGB('',${colourBytes(colour).map((byte) => realText(byte / 255))})`);
    const fill = this.add(`FILL_AREA_STYLE('',(${this.add(`FILL_AREA_STYLE_COLOUR('',${rgb})`)}))`);
    const side = this.add(`SURFACE_SIDE_STYLE('',(${this.add(`SURFACE_STYLE_FILL_AREA(${fill})`)}))`);
    const style = this.add(`PRESENTATION_STYLE_ASSIGNMENT((${this.add(`SURFACE_STYLE_USAGE(.BOTH.,${side})`)}))`);
    const styled = items.map((item) => this.add(`STYLED_ITEM('color',(${style}),${item})`));
    this.add(
      `MECHANICAL_DESIGN_GEOMETRIC_PRESENTATION_REPRESENTATION('',${stepList(styled)},${this.geometricContext})`,
    );
  }

  /** Hands over the lines added since the last call. */
  takeLines(): string[] {
    const { lines } = this;
    this.lines = [];
    return lines;
  }

  finish(): string[] {
    return [...this.takeLines(), 'ENDSEC;', 'END-ISO-10303-21;'];
  }
}
