/**
 * An open page sends this header with its visits. If the session has ended, the response is then 401 rather
 * than a redirect, so that the page can ask for the password and keep what was typed.
 */
export const SIGN_IN_IN_PLACE_HEADER = 'x-sign-in-in-place';
