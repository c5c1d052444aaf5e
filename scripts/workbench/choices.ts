/** What the user has chosen for a clip. Each change is checked, saved beside the clip, and can be undone. */
import { existsSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { GoniotagError } from "../errors.ts";
import { Outputs } from "../outputs/outputs.ts";
import { setAside } from "../outputs/set-aside.ts";
import { withClicksCarried } from "../run/carry-clicks.ts";
import { besideClip } from "../run/with-settings-file.ts";
import { toRunOptions, withOptions } from "../settings/released.ts";
import { parseSettings } from "../settings/schema.ts";
import { readSettingsFile, settingsOutput } from "../settings/settings-file.ts";
import { DEFAULT_SETTINGS, type Settings } from "../settings/settings.ts";
import { partOf } from "../sources/part.ts";

export class Choices {
  /** Why they cannot be saved. */
  problem?: string;
  readonly #earlier: Settings[] = [];

  /** A camera has no `input`, and its choices are kept only in its recordings. */
  constructor(
    public settings: Settings,
    private input: string | undefined,
    private onNotice: (text: string) => void,
  ) {
    this.#saving(() => {});
  }

  /** As the page edits them: without chains, until others than the default are chosen. */
  get shown(): Settings {
    const { settings } = this;
    return settings.chains === DEFAULT_SETTINGS.chains ? { ...settings, chains: [] } : settings;
  }

  get canUndo(): boolean {
    return this.#earlier.length > 0;
  }

  /** The page cannot name files, so the cameras stay. */
  async change(wanted: Settings): Promise<void> {
    const { settings: old, input } = this, isDefault = wanted.chains?.length === 0;
    const chains = isDefault ? DEFAULT_SETTINGS.chains : wanted.chains;
    const given = { ...wanted, cameras: old.cameras, chains };
    // As a later run will read them from the file.
    let settings = parseSettings(withOptions(DEFAULT_SETTINGS, toRunOptions(parseSettings(given))));
    if (isDefault) settings.chains = chains;
    if (input !== undefined) {
      settings = await withClicksCarried(settings, old, input).catch((error) => {
        if (!(error instanceof GoniotagError)) throw error;
        this.onNotice(
          "The clicks could not be followed to the new first frame. Drag them into place.",
        );
        return settings;
      });
    }
    this.#earlier.push(old);
    this.settings = settings;
    this.save();
  }

  undo(): void {
    this.settings = this.#earlier.pop() ?? this.settings;
    this.save();
  }

  save(): void {
    this.#saving((write) => write(this.settings));
  }

  /** Another clip keeps its own part and timing. What it had chosen besides is set aside. */
  async applyTo(other: string): Promise<void> {
    const path = besideClip(other), { chains, cameras: [{ optics, filmedFps }] } = this.settings;
    const own = existsSync(path) ? await readSettingsFile(path) : undefined;
    const write = this.#output(other);
    const { fps, timestamps } = own ?? {};
    const filmed = (fps ?? timestamps) ? undefined : own?.filmedFps ?? filmedFps;
    const settings: Settings = {
      ...this.settings,
      ...partOf(own ?? {}),
      chains: chains.map((chain) => ({ ...chain, corrections: undefined })),
      cameras: [{ optics, fps, timestamps, filmedFps: filmed }],
    };
    if (own && isDeepStrictEqual(own, toRunOptions(settings))) return;
    if (own) this.onNotice(`The earlier settings of ${other} are now in ${setAside(path)}.`);
    write(settings);
  }

  #output(input: string): (settings: Settings) => void {
    const outputs = new Outputs({ inputs: [input], onNotice: this.onNotice });
    return settingsOutput(outputs, besideClip(input));
  }

  #saving(use: (write: (settings: Settings) => void) => void): void {
    if (this.input === undefined) return;
    try {
      use(this.#output(this.input));
      this.problem = undefined;
    } catch (error) {
      if (!(error instanceof GoniotagError)) throw error;
      this.problem = `Nothing can be saved here. ${error.message}`;
    }
  }
}
