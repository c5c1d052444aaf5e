// Times of day and dates as loggers write them. Only differences between rows are ever used.

interface ClockTime {
  /** Since midnight, less any offset from UTC. */
  seconds: number;
  /** The date as written, or empty. */
  date: string;
  /** After how many seconds this way of writing starts again: a day, or an hour for mm:ss. */
  wrapS: number;
}

export const DAY_S = 86_400;

const MONTH = String.raw`\p{L}{3,9}\.?`;
const DATE = String.raw`\d{1,4}[-/.](?:\d\d?|${MONTH})[-/.]\d{1,4}|` +
  String.raw`\d\d?\.? ${MONTH} \d{2,4}|${MONTH} \d\d?,? \d{4}|\d{4} ${MONTH} \d\d?`;
const LONE_DATE = new RegExp(`^(?:${DATE})$`, "iu");
const CLOCK = new RegExp(
  String.raw`^\[?(?:(?<date>${DATE}|\d+ \d+ \d+)(?:t|,? +(?:at )?|_))?` +
    String.raw`(?:(?<hours>\d{1,4}):)?(?<minutes>\d{1,4}):` +
    String.raw`(?<seconds>\d\d?)(?:[.,](?<fraction>\d+)|:(?<millis>\d{3}))? ?` +
    String.raw`(?:(?<half>[ap])\.?m\.?)? ?(?:z|utc|gmt)?(?<zone>[+-]\d\d(?::?\d\d)?)?\]?(?: ->)?$`,
  "iu",
);

/** The moment in a cell such as `14:03:07.250` or `2024-05-01T14:03:07Z`, or null. */
export function parseClockTime(cell: string): ClockTime | null {
  const parts = cell.length < 80 && CLOCK.exec(cell.replace(/[\u00a0\u202f]/g, " "))?.groups;
  if (!parts) return null;
  const { date = "", half, zone } = parts, fraction = parts.fraction ?? parts.millis;
  let fields = [parts.hours ?? 0, parts.minutes, parts.seconds].map(Number);
  // After a date or before "pm", two fields are hours and minutes.
  const hasHours = parts.hours !== undefined || Boolean(date || half);
  if (hasHours && parts.hours === undefined) fields = [fields[1], fields[2], 0];
  const [hours, minutes, seconds] = fields;
  if (seconds > 60 || (hasHours && minutes > 59)) return null;
  const hour = half ? hours % 12 + (half.toLowerCase() === "p" ? 12 : 0) : hours;
  const zoneS = zone
    ? Number(`${zone[0]}1`) *
      (Number(zone.slice(1, 3)) * 3600 + Number(zone.slice(3).slice(-2)) * 60)
    : 0;
  return {
    seconds: hour * 3600 + minutes * 60 + seconds + Number(`0.${fraction ?? 0}`) - zoneS,
    date,
    wrapS: hasHours ? DAY_S : 3600,
  };
}

/** Whether a cell holds a date or a time of day. */
export function isMoment(cell = ""): boolean {
  return LONE_DATE.test(cell) || parseClockTime(cell) !== null;
}

/** Reads cells in order as seconds since the first, across midnight too. NaN for no clock time. */
export function clockReader(): (cell: string) => number {
  let previous: ClockTime | undefined, offsetS = 0;
  return (cell) => {
    const clock = parseClockTime(cell);
    if (!clock) return NaN;
    if (!previous) offsetS = -clock.seconds;
    else if (clock.date && previous.date) {
      if (clock.date !== previous.date) offsetS += DAY_S * daysBetween(previous.date, clock.date);
    } else if (previous.seconds - clock.seconds > 0.9 * clock.wrapS) offsetS += clock.wrapS;
    previous = clock;
    return Math.round((clock.seconds + offsetS) * 1e6) / 1e6;
  };
}

/** The days from one written date to another, in the order of fields that makes them fewest. */
function daysBetween(from: string, to: string): number {
  const readings = [[0, 1, 2], [2, 1, 0], [2, 0, 1]].map((order) =>
    dayNumber(to, order) - dayNumber(from, order)
  ).filter(Number.isFinite);
  // Month names in any language: a log that runs on changes its date by one day.
  if (readings.length === 0) return 1;
  const forward = readings.filter((days) => days >= 0);
  return forward.length > 0 ? Math.min(...forward) : Math.max(...readings);
}

function dayNumber(date: string, order: number[]): number {
  const fields = date.split(/[-/. ]/).map(Number);
  const [year, month, day] = order.map((field) => fields[field]);
  if (!(month >= 1 && month <= 12 && day >= 1 && day <= 31)) return NaN;
  return Date.UTC(year < 100 ? 2000 + year : year, month - 1, day) / 1000 / DAY_S;
}
