import { GoniotagError } from "../errors.ts";

export type FileAction = "read" | "write";

const NO_PERMISSION = "permission is denied. Check who owns it, and close any program that has it";

const CAUSES: Record<string, string> = {
  EACCES: NO_PERMISSION,
  EPERM: NO_PERMISSION,
  EBUSY: "another program has it open. Close that program",
  EISDIR: "it is a folder. Name a file",
  ENOTDIR: "part of that path is a file where a folder is needed. Check the path",
  EEXIST: "something of that name exists already. Choose another name",
  ENOSPC: "the disk is full. Free some space or choose another disk",
  EDQUOT: "the disk quota is used up. Free some space or choose another disk",
  EROFS: "the disk is read-only. Choose another place",
  ENAMETOOLONG: "the name is too long. Shorten it",
  ELOOP: "its symbolic links form a loop. Mend the links",
};

function causeOf(error: unknown, action: FileAction): string {
  if (error instanceof Deno.errors.NotCapable) {
    return `Deno lacks permission. Run with --allow-${action} or -A`;
  }
  const code = String((error as { code?: unknown } | null)?.code);
  if (code === "ENOENT" || error instanceof Deno.errors.NotFound) {
    return action === "read"
      ? "there is no such file or folder. Check the path"
      : "its folder does not exist. Create the folder or check the path";
  }
  return CAUSES[code] ?? (error instanceof Error ? error.message : String(error));
}

/** The result of `step`, at once or promised, with its errors worded by {@link fileError}. */
export function withFile<T>(path: string, action: FileAction, step: () => T): T {
  const refuse = (error: unknown): never => {
    throw fileError(error, path, action);
  };
  try {
    const result = step();
    return result instanceof Promise ? result.catch(refuse) as T : result;
  } catch (error) {
    return refuse(error);
  }
}

/** What is at `path`, or an error that says why nothing can be read there. */
export function statFile(path: string): Promise<Deno.FileInfo> {
  return withFile(path, "read", () => Deno.stat(path));
}

/** The system's error about `path`, as one that names the file, the cause and the remedy. */
export function fileError(
  error: unknown,
  path: string,
  action: FileAction = "read",
): GoniotagError {
  if (error instanceof GoniotagError) return error;
  const message = `Cannot ${action} ${path}: ${causeOf(error, action)}.`;
  return new GoniotagError(message, { cause: error });
}
