"""Key routing, dialogs and the terminal driver. Nothing here knows solitons.

Text entry, tables, lists and the tree are Textual's. The rest is our own, because gapsol is used over SSH:
- Keys arrive in bursts. Textual moves the focus later than it reads the next key, and so would lose some.
- A press waits for its release or drag. If it acted at once, the panes would move under the pointer.
- Textual's dialogs, palette and footer need 100 to 330 ms and up to 60 kB, in a window of 120×36.
- Its driver sends a whole pane for one changed row. Ours also leaves out colours that are set already, and
  notices a dropped link.
- All is drawn in the terminal's sixteen colours, which Textual's themes and tints leave alone.
- `Tree` and `DataTable` get only the rows in sight. One fails on a code of 1,000 symbols, and the other needs
  1.7 s for 10,000 rows.
"""
