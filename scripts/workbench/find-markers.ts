/** The markers of any dictionary in a picture. The search is long, so it has a thread of its own. */
import type { DetectorOptions } from "../core/detector.ts";
import { type OtherReading, otherReadings } from "../core/other-readings.ts";
import type { Marker, Picture } from "../core/types.ts";
import { distance } from "../angles/interior-angle.ts";
import { threadFor } from "../worker.ts";

/** With the settings under which it is read. */
export type FoundMarker = Marker & Omit<OtherReading, "markers">;
type Job = [picture: Picture, preferred: DetectorOptions];

export const markerFinder = threadFor(import.meta.url, ([picture, preferred]: Job) => {
  const found: FoundMarker[] = [];
  for (const { markers, ...settings } of otherReadings(picture, preferred, true)) {
    const fresh = markers.filter(({ center, corners }) =>
      !found.some((old) => distance(old.center, center) < distance(center, corners[0]))
    );
    // Among so many dictionaries, one further marker alone is likely to be chance.
    if (found.length === 0 || fresh.length > 1) {
      found.push(...fresh.map((one) => ({ ...one, ...settings })));
    }
  }
  return found;
});
