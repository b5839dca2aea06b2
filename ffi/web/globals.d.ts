/** What the server puts into `issuer.json`. */
interface Issuer {
  name: string;
  origin: string;
  pushKey: string;
  defaultLanguage: string;
  languages: Language[];
}

interface Language {
  tag: string;
  name: string;
  texts: Record<string, string>;
}

/** What the server declares before the service worker's text. */
declare const RELEASE: { folder: string; files: string[] };

/** Chromium's offer to install the app. */
interface BeforeInstallPromptEvent extends Event {
  prompt(): Promise<unknown>;
}

interface Navigator {
  /** Only in Safari: whether the app runs from the home screen. */
  standalone?: boolean;
}
