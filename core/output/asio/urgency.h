#pragma once

/* Asks Windows, for the life of the process, not to slow it because it is hidden, nor suspend it with the screen. */
void ask_for_urgency(void);
