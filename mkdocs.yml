site_name: Arcload
strict: true
use_directory_urls: false  # The site also opens from disk.
hooks: [docs/hooks.py]  # Paths below are relative to the repository's root.

nav:
  - Overview: README.md
  - Planners:
      - docs/imports.md
      - docs/files.md
      - docs/pages.md
      - docs/schedule.md
      - docs/forecast.md
      - docs/calendars.md
      - docs/revisions.md
      - docs/input.md
      - docs/risk.md
      - docs/method.md
      - docs/search.md
  - Integrators:
      - docs/integration.md
      - docs/library.md
      - docs/api.md
      - docs/schemas/README.md
  - Operators:
      - docs/operations.md
      - docs/access.md
      - docs/runbook.md
      - docs/releases.md
  - Developers:
      - CONTRIBUTING.md
      - docs/architecture.md
      - docs/performance.md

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
