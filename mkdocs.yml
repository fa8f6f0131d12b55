site_name: crossdock
site_dir: build/site
use_directory_urls: false
strict: true
exclude_docs: |
  tools/*.py
  __pycache__/
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]
extra_css: [tools/site.css]
hooks: [docs/tools/hooks.py]

markdown_extensions:
  - tables
  - toc: { permalink: true }
  - pymdownx.highlight
  - pymdownx.superfences

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [build/typed]
          options:
            heading_level: 3
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            inherited_members: false
            members_order: source
            separate_signature: true
            filters: ["!^_"]

nav:
  - index.md
  - Tutorials:
      - For planners: tutorial-planner.md
      - For researchers: tutorial-researcher.md
      - tutorial-twist.md
  - Models:
      - door-assignment.md
      - truck-scheduling.md
      - working-shift.md
      - freight-flow.md
      - network.md
      - location.md
      - routing.md
      - delivery-day.md
      - uncertain-routes.md
      - pickup-delivery.md
      - transshipment.md
      - order-points.md
  - Planning:
      - spreadsheets.md
      - handing-on.md
      - what-if.md
      - terms.md
      - fronts.md
      - noise.md
  - Research:
      - algorithms.md
      - operators.md
      - comparing.md
      - notebooks.md
      - extending.md
      - papers.md
      - benchmarks.md
  - Reference:
      - files.md
      - python.md
      - api.md
      - fits.md
      - glossary.md
      - architecture.md
