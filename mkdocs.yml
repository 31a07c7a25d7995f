site_name: Opilio
site_description: From a trawl survey to quota advice, with every step live
copyright: Opilio is under the MIT licence. It is not a product of Fisheries and Oceans Canada.

theme:
  name: material
  font: false # No page may need the network.
  palette: { primary: custom, accent: custom }
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]
extra_css: [manual.css]
extra:
  generator: false
  polyfills: [iframe-worker-shim.js] # Or the offline plugin would fetch it from a CDN.

plugins: [search, offline]
hooks: [scripts/manual/site.py]
markdown_extensions:
  - tables
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }
validation: { omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn }

nav:
  - index.md
  - tour.md
  - Guides:
      - guides/managers.md
      - guides/scientists.md
      - guides/models.md
      - guides/own-survey.md
      - guides/meetings.md
      - guides/hosting.md
  - Methods:
      - methods/kriging.md
      - methods/forecast.md
      - methods/risk.md
      - methods/harvest-rules.md
      - methods/indicators.md
      - methods/indices.md
      - methods/spatiotemporal.md
      - methods/mortality.md
      - methods/population.md
  - Evidence:
      - evidence/agreement.md
      - evidence/calibration.md
      - evidence/spatiotemporal.md
      - evidence/population.md
      - evidence/recovery.md
      - evidence/added-years.md
      - evidence/speed.md
  - Reference:
      - reference/glossary.md
      - reference/commands.md
      - reference/flags.md
      - reference/python.md
      - reference/calls.md
      - reference/settings.md
      - reference/data.md
      - reference/agencies.md
      - reference/dfo-survey.md
      - reference/official-series.md
  - For developers:
      - developing/architecture.md
      - developing/extending.md
      - developing/tests.md
  - credits.md
