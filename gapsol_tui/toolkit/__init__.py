"""Key routing, dialogs and the terminal driver. Nothing here knows solitons."""
