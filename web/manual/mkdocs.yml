# The manual's site, which `./x docs` builds.
site_name: Photism
site_description: Photochemistry, ultraviolet ray tracing and MHD of the interstellar medium
docs_dir: ../../docs
site_dir: ../../target/manual
hooks: [../../scripts/manual.py]

strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  # Any other font would come from another host.
  font: false
  logo: assets/icon.svg
  favicon: assets/icon.svg
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
  palette:
    - media: "(prefers-color-scheme: light)"
      scheme: default
      primary: white
      toggle: { icon: material/weather-night, name: Dark }
    - media: "(prefers-color-scheme: dark)"
      scheme: slate
      primary: black
      toggle: { icon: material/weather-sunny, name: Light }
extra_css: [assets/katex/katex.min.css, assets/manual.css]
extra:
  # Lets the search run from file:// too.
  polyfills: [assets/iframe-worker.js]

plugins:
  - search:
      # A key such as time.step is found by either part.
      separator: '[\s\-,:!=\[\]()"`/]+|\.(?!\d)'
  - offline

markdown_extensions:
  - tables
  - toc: { permalink: true }
  - pymdownx.highlight
  - pymdownx.arithmatex: { generic: true, inline_syntax: [dollar], block_syntax: [dollar] }
  - pymdownx.superfences:
      custom_fences:
        - name: math
          class: arithmatex
          format: !!python/object/apply:pymdownx.arithmatex.arithmatex_fenced_format { kwds: { which: generic } }

nav:
  - Start:
      - Overview: index.md
      - Tutorial: tutorial.md
      - gallery.md
  - Simulations:
      - Running and restarting: simulations.md
      - case-files.md
      - own-gas.md
      - outputs.md
      - observing.md
      - stars.md
      - discs.md
      - clusters.md
  - Without a grid:
      - calculators.md
      - lines.md
      - In a browser: browser.md
  - From your own code:
      - python.md
      - A notebook: notebook.md
      - yt.md
      - library.md
      - embedding.md
  - Physics and tests:
      - equations.md
      - model.md
      - validation.md
      - performance.md
  - For developers:
      - architecture.md
      - packaging.md
