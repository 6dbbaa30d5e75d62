import { markup, type Markup } from '../../formats/export/html';
import { roundStep } from '../../inspection/distribution';
import { toCss, type Rgb } from '../../mesh/colour-ramp';
import { applyAffine } from '../../volume/affine';
import type { Vec3 } from '../../volume/vec3';
import type { ColouredMap } from './maps';
import type { Picture } from './pictures';
import type { Wording } from './wording';

/** A ring with a label at a point of the surface, or with a radius a disc that shows through the part. */
export interface Mark {
  readonly atMm: Vec3;
  readonly label?: string;
  readonly disc?: { readonly radiusMm: number; readonly colour: Rgb };
}

function markOn(picture: Picture, { atMm, label, disc }: Mark): Markup | false {
  if (!disc && picture.isHidden(atMm)) return false;
  const [x, y] = applyAffine(picture.fromWorld, atMm).map((pixels) => Math.round(10 * pixels) / 10);
  const radius = disc ? Math.max(Math.round((10 * disc.radiusMm) / picture.pixelMm) / 10, 1.5) : 10;
  const look = disc ? markup`fill="${toCss(disc.colour)}" fill-opacity="0.7"` : markup`class="ring"`;
  const side = x > 0.7 * picture.width ? -1 : 1;
  return markup`<circle cx="${x}" cy="${y}" r="${radius}" ${look}/>${
    label &&
    markup`<text x="${x + side * (radius + 5)}" y="${y + 8}" text-anchor="${side > 0 ? 'start' : 'end'}">${label}</text>`
  }`;
}

/** A picture with its marks and a scale bar. */
export function pictureFigure(
  picture: Picture,
  caption: string,
  wording: Wording,
  marks: readonly Mark[] = [],
): Markup {
  const { png, width, height, pixelMm } = picture;
  const barMm = roundStep((width * pixelMm) / 6);
  const fontPx = Math.round(9 + width / 55);
  return markup`<figure><svg viewBox="0 0 ${width} ${height + 2 * fontPx}" font-size="${fontPx}" role="img" aria-label="${caption}">
<image width="${width}" height="${height}" href="data:image/png;base64,${Buffer.from(png).toString('base64')}"/>
${marks.map((mark) => markOn(picture, mark))}
<rect y="${height + fontPx - 2}" width="${barMm / pixelMm}" height="${fontPx / 6}"/>
<text x="${barMm / pixelMm + 6}" y="${height + 1.35 * fontPx}">${barMm} ${wording.unit()}</text>
</svg><figcaption>${caption}</figcaption></figure>`;
}

export function histogramFigure({ title, histogram, binColours, stops }: ColouredMap): Markup {
  const { fromMm, stepMm, areasMm2 } = histogram;
  const [most, barPx] = [Math.max(...areasMm2), 400 / areasMm2.length];
  const bars = areasMm2.map((area, bin) => {
    const barHeight = area > 0 ? Math.max((110 * area) / most, 1.5) : 0;
    return markup`<rect class="bar" x="${bin * barPx}" y="${110 - barHeight}" width="${barPx}" height="${barHeight}" fill="${toCss(binColours[bin])}"/>`;
  });
  const ticks = [0, 1, 2, 3, 4].map((quarter) => Math.round((quarter * areasMm2.length) / 4));
  const labels = [...new Set(ticks)].map(
    (bin) =>
      markup`<text x="${bin * barPx}" y="127" text-anchor="middle">${Number((fromMm + bin * stepMm).toFixed(9))}</text>`,
  );
  return markup`<figure><svg viewBox="-24 -2 448 134" font-size="13" role="img" aria-label="Histogram">${bars}${labels}</svg>
<figcaption>The area at each value</figcaption>
<div class="ramp" style="background: linear-gradient(to right, ${stops.map(({ colour }) => toCss(colour)).join()})"></div>
<div class="stops">${stops.map(({ text }) => markup`<span>${text}</span>`)}</div>
<figcaption>${title}. Grey is not measured.</figcaption></figure>`;
}
