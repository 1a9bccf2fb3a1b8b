title: dabook
author: The dabook authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [_build, ".*", build, dist, tests]
bibtex_bibfiles: [references.bib]

execute:
  execute_notebooks: cache  # `make book` empties the cache and refills it
  timeout: 600

parse:
  myst_enable_extensions: [colon_fence, dollarmath]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.autosummary
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline  # math renders with no network
    - sphinx_exercise
    - sphinx_proof
  local_extensions:
    api_links: tools
    index_terms: tools
    source_links: tools
    tidy_pages: tools
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none
    autosummary_generate: false
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    exercise_style: solution_follow_exercise  # a link would take the click
    napoleon_use_ivar: true
    napoleon_use_param: false  # or `a, b : int` is described twice
    napoleon_use_rtype: false
    nb_execution_raise_on_error: true
    nb_merge_streams: true
    html_theme_options:
      navbar_persistent: []  # or the search bar appears twice
