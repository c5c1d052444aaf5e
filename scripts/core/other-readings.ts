import { detectMarkers, type DetectorOptions } from "./detector.ts";
import { DICTIONARY_NAMES, getDictionary } from "./dictionary.ts";
import type { Marker, Picture } from "./types.ts";

/** Settings under which a picture shows markers. */
export interface OtherReading {
  dictionary: string;
  inverted: boolean;
  mirrored: boolean;
  markers: Marker[];
}

/** Tries every other dictionary, polarity and handedness on a picture. The likeliest comes first. */
export function otherReadings(
  picture: Picture,
  options: DetectorOptions = {},
  withGiven = false,
): OtherReading[] {
  const given = {
    dictionary: getDictionary(options.dictionary ?? "DICT_4X4_50").name,
    inverted: options.inverted ?? false,
    mirrored: options.mirrored ?? false,
  };
  const changes = (reading: OtherReading): number =>
    Number(reading.dictionary !== given.dictionary) + Number(reading.inverted !== given.inverted) +
    Number(reading.mirrored !== given.mirrored);
  // A smaller dictionary of a family is the start of the largest, so one search serves them all.
  const largest = DICTIONARY_NAMES.filter((name) => !/X\d_(50|100|250)$/.test(name));
  const readings: OtherReading[] = [];
  for (const inverted of [false, true]) {
    for (const mirrored of [false, true]) {
      for (const name of largest) {
        const markers = detectMarkers(picture, { dictionary: name, inverted, mirrored });
        const dictionary = smallestHolding(name, markers, given.dictionary);
        const reading = { dictionary, inverted, mirrored, markers };
        if (markers.length > 0 && (withGiven || changes(reading) > 0)) readings.push(reading);
      }
    }
  }
  // Any 4x4 grid is near some id of a large dictionary, so rare codes count for more.
  const evidence = (reading: OtherReading): number => {
    const { bits, codes } = getDictionary(reading.dictionary);
    return reading.markers.length * (bits * bits - Math.log2(4 * codes.length)) - changes(reading);
  };
  return readings.sort((a, b) => evidence(b) - evidence(a));
}

/** Of the family of `largest`, the `preferred` one if it holds all the ids, or else the smallest. */
function smallestHolding(largest: string, markers: Marker[], preferred: string): string {
  const family = largest.replace(/(X\d_)1000$/, "$1");
  return [preferred, ...DICTIONARY_NAMES].find((name) =>
    name.startsWith(family) && markers.every(({ id }) => id < getDictionary(name).codes.length)
  ) ?? largest;
}
