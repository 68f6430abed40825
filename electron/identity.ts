/** The installers' `appId`, Windows' name for the app, and with ".desktop" the name of its Linux menu entry. */
export const APP_ID = 'app.onebit.player';
