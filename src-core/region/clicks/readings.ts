import { InputError } from '../../errors';
import type { Volume } from '../../volume/volume';
import { inclusiveRange, territoryInRange, type Range } from '../range';
import type { Search } from '../subvolume';
import type { Candidate, RegionHints } from '../types';
import { withClick } from './further-click';
import type { Prompt } from './cues';
import { readingsOfSeed } from './first-click';
import { answersTo } from './network-readings';
import type { Prediction } from './predict';
import { floodedPiece, roughVolumeMm3Of, type Piece } from './piece';

/** One way to understand all the clicks. */
export type Reading = readonly Piece[];

interface Conversation {
  readonly key: string;
  readonly search: Search;
  /** The first click with its cues of size, and the network's answers to that. */
  readonly opening: Prompt;
  readonly answers: () => readonly Prediction[];
  /** The readings of the first click so far, and the source of the others. */
  readonly found: Piece[];
  more?: Iterator<Piece>;
  /** By the candidate's number and the later clicks. */
  readonly corrected: Map<string, Reading>;
}

const MOST_REMEMBERED = 40;
/** A further click then costs one step, and not the whole conversation again. Nothing else depends on it. */
const latest = new WeakMap<Volume, Conversation>();

function newConversation(key: string, given: Search, prompt: Prompt): Conversation {
  const search = { ...given, minRadiusMm: undefined, range: undefined };
  const opening = { ...prompt, clicks: prompt.clicks.slice(0, 1) };
  return { key, search, opening, answers: answersTo(search, opening), found: [], corrected: new Map() };
}

/** The ways to understand some clicks: each reading of the first, with the later ones applied to it in turn. */
export class Readings {
  private readonly conversation: Conversation;
  private ranged?: Reading;

  constructor(
    private readonly search: Search,
    private readonly prompt: Prompt,
    { barriers, sigmaMm }: RegionHints,
  ) {
    const key = JSON.stringify([prompt.clicks[0], prompt.boxMm, prompt.roughRadiusMm, barriers, sigmaMm]);
    const known = latest.get(search.volume);
    this.conversation = known?.key === key ? known : newConversation(key, search, prompt);
    latest.set(search.volume, this.conversation);
  }

  /** The network's guess at a lone click, where its likeliest reading is not yet known. That also needs a flood. */
  glimpse(): Prediction | undefined {
    const { search, found, answers } = this.conversation;
    search.heartbeat = this.search.heartbeat;
    return found.length || this.search.range || this.prompt.clicks.length > 1 ? undefined : answers()[0];
  }

  /** Reading number `candidate`, from 1, if there are so many. */
  find(candidate: number): Reading | undefined {
    if (this.search.range) return candidate === 1 ? this.inRange(this.search.range) : undefined;
    const first = this.firstPiece(candidate);
    if (!first) return undefined;
    const { corrected, search } = this.conversation;
    const { clicks } = this.prompt;
    let reading: Reading = [first];
    for (let count = 2; count <= clicks.length; count++) {
      const key = JSON.stringify([candidate, clicks.slice(1, count)]);
      reading = corrected.get(key) ?? withClick(search, reading, { ...this.prompt, clicks: clicks.slice(0, count) });
      corrected.set(key, reading);
    }
    for (const key of [...corrected.keys()].slice(0, -MOST_REMEMBERED)) corrected.delete(key);
    return reading;
  }

  get(candidate: number): Reading {
    const reading = this.find(candidate);
    if (reading) return reading;
    const count = this.list().length;
    throw new InputError(
      'no-such-candidate',
      `There is no candidate ${candidate}: the clicks have ${count === 1 ? 'only one reading' : `${count} readings`}. Choose a lower number, or correct the region with a further seed or an exclusion.`,
    );
  }

  list(): Candidate[] {
    const candidates: Candidate[] = [];
    for (let reading = this.find(1); reading; reading = this.find(candidates.length + 1)) {
      const volumes = reading.map((piece) => roughVolumeMm3Of(this.search.volume, piece));
      candidates.push({ candidate: candidates.length + 1, roughVolumeMm3: volumes.reduce((sum, each) => sum + each) });
    }
    return candidates;
  }

  /** A range leaves one reading: what lies in it and is joined to a seed, less what the exclusions stand for. */
  private inRange(range: Range): Reading {
    const { search, prompt } = this;
    if (this.ranged) return this.ranged;
    const seeds = prompt.clicks.filter(({ inside }) => inside);
    const territory = territoryInRange(
      search,
      inclusiveRange(search.volume, range),
      seeds.map(({ voxel }) => voxel),
    );
    const whole: Reading = [floodedPiece(search.volume, { ...prompt, clicks: seeds }, territory)];
    const exclusions = prompt.clicks.filter(({ inside }) => !inside);
    return (this.ranged = exclusions.reduce(
      (reading, click) => withClick(search, reading, { ...prompt, clicks: [...seeds, click] }),
      whole,
    ));
  }

  private firstPiece(candidate: number): Piece | undefined {
    const { conversation } = this;
    const { search, opening, answers, found } = conversation;
    search.heartbeat = this.search.heartbeat;
    while (found.length < candidate) {
      const isFresh = !conversation.more;
      const more = conversation.more ?? readingsOfSeed(search, opening, answers);
      // A generator that is cancelled is spent, so it is kept only once it has answered.
      conversation.more = undefined;
      for (let skipped = 0; isFresh && skipped < found.length; skipped++) more.next();
      const next = more.next();
      conversation.more = more;
      if (next.done) break;
      found.push(next.value);
    }
    return found[candidate - 1];
  }
}
