"""How each topic is worked and drawn. Every module here is found by `registry.load_topics`, and listed nowhere.

| To add | Decorate with | From |
|---|---|---|
| A thing's heading | `presents` | `worked.presenters` |
| The working of a step that has no formula | `works_out` | `worked.presenters` |
| A figure in the worked solution | `figure_of` | `drawings.figures` |
| A sketch in the problem's statement | `sketcher` | `drawings.figures` |
| A sketch of a word of the library | `sketch_of` | `topics.library.calls` |
| What a sheet must say of a thing | `CONDITIONS.register` | `sheet.data` |
| A kind of load, drawn | `LOAD_SYMBOLS.register` | `topics.structures.drawing` |
| A kind of support, drawn | `support_symbol` | `topics.structures.supports` |
| A kind of load, in the sums of equilibrium | `LOAD_ACTIONS.register` | `topics.structures.free_bodies` |

A structure's forces are found in `structures.statics`, along the `routes` of equilibrium, and by `compatibility` where
they are redundant. Whatever is a sum of virtual work is written by `structures.work`.
"""
