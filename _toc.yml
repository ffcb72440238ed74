format: jb-book
root: book/welcome
parts:
  - caption: Stock assessment
    chapters:
      - file: chapters/10-biomass-model
  - caption: Reference
    chapters:
      - file: book/references
      - file: teaching/10-biomass-model
