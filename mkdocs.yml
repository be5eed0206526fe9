# The manual's site. `make docs` builds it with Zensical, which reads MkDocs' settings.
site_name: Otolith
site_description: Fish stock assessment, from source records to stock status and catch advice
site_dir: build/manual
# Links end in .html, so that the pages also open from a folder. Only the search needs a server.
use_directory_urls: false

validation:
  links:
    not_found: warn
    anchors: warn

theme:
  custom_dir: tools/manual/theme
  # The reader's own fonts, so that nothing is fetched.
  font: false
  features:
    - content.code.copy
    - navigation.footer
    - navigation.sections
    - navigation.tabs
    - search.highlight

extra_css:
  - assets/manual.css

markdown_extensions:
  - tables
  - toc:
      permalink: true
  - pymdownx.highlight
  - pymdownx.superfences
  # Only dollar signs mark an equation, as on a repository host.
  - pymdownx.arithmatex:
      generic: true
      inline_syntax: [dollar]
      block_syntax: [dollar]
      tex_inline_wrap: ["", ""]
      tex_block_wrap: ["", ""]
  - tools.manual.equations:EquationsExtension

nav:
  - Home: index.md
  - Tutorial:
      - From a spreadsheet to catch advice: tutorials/first-assessment.md
  - How-to guides:
      - Install Otolith: how-to/install.md
      - Move a stock from BAM: how-to/moving-from-bam.md
      - Answer a warning: how-to/answer-warnings.md
      - Ask what if: how-to/what-if.md
      - Compare, trace and repeat runs: how-to/history.md
      - Upgrade a stock file: how-to/upgrade.md
      - Read results from R: how-to/read-the-lake.md
      - SQL recipes: how-to/recipes.md
      - Fit and run from Python: how-to/from-python.md
      - Use the estimators: how-to/estimators.md
      - Check a file before you send it: how-to/check-a-file.md
      - Run a service: how-to/service.md
      - Back up a lake: how-to/back-up.md
      - Contribute: how-to/contributing.md
      - Extend Otolith: how-to/extending.md
  - Explanation:
      - Methods:
          - The catch-at-age model: explanation/model.md
          - The base fit: explanation/fitting.md
          - Reference points: explanation/reference-points.md
          - The ensemble: explanation/ensemble.md
          - Projections and catch advice: explanation/projections.md
          - Diagnostics: explanation/diagnostics.md
          - Life history: explanation/biology.md
          - Indices of abundance: explanation/indices.md
          - The production model: explanation/production-model.md
      - Evidence:
          - The comparison with BAM: explanation/bam-comparison.md
          - Published assessments: explanation/validation.md
          - Against known truth: explanation/known-truth.md
          - Performance: explanation/performance.md
      - The code:
          - Architecture: explanation/architecture.md
  - Reference:
      - Using Otolith:
          - Commands: reference/commands.md
          - Python functions: reference/python.md
          - The report: reference/report.md
          - BAM's files: reference/bam.md
          - The service: reference/services.md
      - Settings:
          - The stock file: reference/stock-file.md
          - Reference points: reference/reference-point-settings.md
          - Ensemble: reference/ensemble-settings.md
          - Projections: reference/projection-settings.md
          - Diagnostics: reference/diagnostic-settings.md
          - Life history: reference/life-history-settings.md
          - Indices: reference/index-settings.md
          - Production model: reference/production-settings.md
      - Data:
          - Data files: reference/data-files.md
          - Sources: reference/sources.md
          - Rules for records: reference/rules.md
          - Compositions: reference/compositions.md
          - Checks of the data: reference/checks.md
          - The lake: reference/lake.md
          - SQL models: reference/sql-models.md
      - Words and works:
          - Glossary: reference/glossary.md
          - Sources of the methods: reference/bibliography.md
