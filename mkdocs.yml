site_name: jackup
site_description: Which jack-up vessel strategy an offshore wind farm should follow, when to switch, and what it may cost
strict: true
exclude_docs: |
  site/*.py
  __pycache__/
hooks: [docs/site/api.py]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # the reader's own, so that nothing is fetched
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default, primary: blue grey, accent: blue}
    - {media: "(prefers-color-scheme: dark)", scheme: slate, primary: blue grey, accent: blue}

extra_css: [site/manual.css]
extra:
  polyfills: [site/iframe-worker.js]  # without a file of this name, the offline plugin fetches one

markdown_extensions:
  - admonition
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search:
      separator: '[\s\-,:!=\[\]()"`/.]+'
  - offline
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            extensions: [docs/site/api.py]
            preload_modules: [decision, simulators]
            docstring_section_style: list
            docstring_options: {returns_multiple_items: false, returns_named_value: false}
            filters: public
            inherited_members: true
            members_order: alphabetical
            heading_level: 1
            show_root_heading: true
            show_source: false
            show_symbol_type_heading: true
            separate_signature: true
            show_signature_annotations: true
            line_length: 80

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/operating.md
      - tutorials/choosing.md
      - tutorials/board.md
      - tutorials/update.md
      - tutorials/diagram.md
  - How-to:
      - how-to/wombat.md
      - how-to/app.md
      - how-to/fit.md
      - how-to/sweep.md
      - how-to/tuning.md
      - how-to/offers.md
      - how-to/budget.md
      - how-to/long-runs.md
      - how-to/python.md
  - Reference:
      - reference/commands.md
      - Inputs:
          - reference/study.md
          - reference/weather.md
          - reference/tables.md
          - reference/limits.md
      - Outputs:
          - reference/report.md
          - reference/results.md
          - reference/cost-tables.md
      - Other commands:
          - reference/update.md
          - reference/fit.md
          - reference/access.md
          - reference/solve.md
          - reference/fleet.md
          - reference/demand.md
          - reference/reliability.md
          - reference/adequacy.md
      - Python API:
          - jackup: reference/jackup.md
          - jackup.plot: reference/plot.md
          - networks: reference/networks.md
      - reference/stability.md
      - glossary.md
  - Method:
      - method/model.md
      - method/decision.md
      - method/beliefs.md
      - method/risk.md
      - method/generators.md
      - method/access.md
      - method/fleet.md
      - method/solver.md
      - validation.md
      - method/checks.md
      - performance.md
      - references.md
  - architecture.md
