site_name: Arcload
strict: true
use_directory_urls: false  # The site also opens from disk.
hooks: [docs/hooks.py]  # Paths below are relative to the repository's root.

nav:
  - Overview: README.md
  - Tutorials:
      - docs/tutorials/planner.md
      - docs/tutorials/python.md
      - docs/tutorials/integration.md
  - How-to guides:
      - docs/how-to/import.md
      - docs/how-to/workbook.md
      - docs/how-to/week.md
      - docs/how-to/quotes.md
      - docs/how-to/schedule.md
      - docs/how-to/forecast.md
      - docs/how-to/calendars.md
      - docs/how-to/history.md
      - docs/how-to/follow-the-plan.md
      - docs/how-to/run.md
      - docs/how-to/access.md
      - docs/how-to/runbook.md
  - Reference:
      - docs/reference/glossary.md
      - docs/reference/pages.md
      - docs/reference/imports.md
      - docs/reference/workbook.md
      - docs/reference/plant.md
      - docs/reference/commands.md
      - docs/reference/python.md
      - docs/reference/events.md
      - docs/reference/http.md
      - docs/reference/services.md
      - docs/schemas/README.md
  - Explanations:
      - docs/explanation/method.md
      - docs/explanation/search.md
      - docs/explanation/replanning.md
      - docs/explanation/risk.md
      - docs/explanation/expected-work.md
      - docs/explanation/reasons.md
      - docs/explanation/architecture.md
  - The project:
      - docs/performance.md
      - docs/releases.md
      - CONTRIBUTING.md

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # The default fonts load from the internet.
  features: [content.code.copy, navigation.sections]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true, toc_depth: 3}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [shared]
          options:
            docstring_style: google
            filters: ["!^_", "!^model_config$"]
            heading_level: 3
            inherited_members: true
            members_order: source
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true
