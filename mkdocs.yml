site_name: distmoea
strict: true
use_directory_urls: false  # so that the site opens from a folder too
hooks: [analysis/manual.py]
theme: {name: readthedocs, highlightjs: false}  # which would be fetched from elsewhere
extra_css: [style.css]
markdown_extensions:
  - pymdownx.superfences
  - pymdownx.highlight: {noclasses: true, pygments_style: default}
validation: {anchors: warn, omitted_files: warn, unrecognized_links: warn}

nav:
  - Tutorial: [index.md, tutorial.md, changelog.md]
  - How to:
      - coming-from.md
      - job-files.md
      - own-code.md
      - data.md
      - python.md
      - running.md
      - cluster.md
      - reports.md
      - results.md
  - Reference:
      - reference/commands.md
      - reference/python.md
      - reference/algorithms.md
      - reference/problems.md
      - problems.md
      - architecture.md
  - Evidence:
      - reproduction.md
      - Methods:
          - methods/probe-emt.md
          - methods/slmo-emt.md
          - methods/hlsmofa.md
          - methods/moea-olsf.md
          - methods/lsmoea-awe.md
          - methods/hgemofa.md
      - baselines.md
      - performance.md
      - reproduction-tables.md
      - method-tables.md
