site_name: The gravkit manual
site_dir: manual  # site/ is for `gravgrade site`
use_directory_urls: false  # so that the pages also open from a folder, with no server
exclude_docs: |
  hooks.py
  __pycache__/

theme:
  name: material
  font: false  # the theme's own fonts come from another host
  features: [content.code.copy, navigation.footer, navigation.sections]
  palette:
    - {media: "(prefers-color-scheme: light)", scheme: default}
    - {media: "(prefers-color-scheme: dark)", scheme: slate}

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: {permalink: true}

hooks: [docs/hooks.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_style: numpy
            docstring_options: {warn_missing_types: false}
            filters: ["!^_"]
            merge_init_into_class: true
            separate_signature: true
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - Contents: README.md
  - Start here: [try.md, install.md, upgrade.md, otter.md]
  - For students: [students.md, syllabus.md]
  - Prepare a term: [course.md, deadlines.md, credit.md, site.md, new-term.md]
  - Grade and mark:
      - grading.md
      - marking.md
      - team.md
      - flags.md
      - export.md
      - regrading.md
      - groups.md
      - totals.md
      - gradescope.md
      - cluster.md
  - Write assignments:
      - authoring.md
      - questions/function.md
      - questions/value.md
      - questions/choice.md
      - questions/derivation.md
      - questions/plot.md
      - questions/open-task.md
      - questions/written.md
      - figures.md
      - verify.md
      - gravkit.md
  - Reference:
      - reference/commands.md
      - reference/course-yml.md
      - reference/results.md
      - reference/downloads.md
      - reference/tables.md
      - reference/limits.md
      - reference/running.md
      - reference/hints.md
      - reference/fields.md
      - reference/classes.md
      - reference/library.md
      - security.md
      - performance.md
      - architecture.md
      - extending.md
      - CHANGELOG.md
