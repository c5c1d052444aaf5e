// Ends a child process when this program is killed outright, and so can do nothing itself.
//
// An ffmpeg that writes learns of that from its broken pipe, but one that waits on a silent camera
// would hold the camera for ever. So a shell waits on a pipe that only our death closes.

import { ifPossible } from "../errors.ts";

/** Ties the process to this one, where Deno may start a shell. Dispose of it once that has ended. */
export function lifelineTo(pid: number): AsyncDisposable | null {
  const [command, ...args] = Deno.build.os === "windows"
    ? ["cmd", "/d", "/c", `set /p line= & taskkill /f /pid ${pid}`]
    : ["/bin/sh", "-c", `read line; kill -9 ${pid}`];
  if (Deno.permissions.querySync({ name: "run", command }).state !== "granted") return null;
  const options = { args, stdin: "piped", stdout: "null", stderr: "null", detached: true } as const;
  // A system without a shell can still film.
  const watcher = ifPossible(() => new Deno.Command(command, options).spawn()) ?? null;
  return watcher && {
    async [Symbol.asyncDispose]() {
      // Killed before its pipe is closed, as the id may by now be another process's.
      ifPossible(() => watcher.kill("SIGKILL"));
      await watcher.status;
      await watcher.stdin.close().catch(() => {});
    },
  };
}
