# The conda route. A test holds this list to pyproject.toml.
name: rlfa
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - anywidget>=0.9
  - charset-normalizer>=3.3
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - jinja2>=3.1
  - joblib>=1.4
  - jupyterlab>=4.2
  - matplotlib>=3.9
  - myst-nb>=1.3
  - nbformat>=5.10
  - nbval>=0.11
  - numpy>=2.0
  - pandas>=2.2
  - papermill>=2.6
  - pillow>=10.0
  - pytest>=8.3
  - python-calamine>=0.4
  - scikit-learn>=1.5
  - scipy>=1.13
  - seaborn>=0.13
  - sphinx>=8.1
  - sphinx-book-theme>=1.1.4
  - sphinx-copybutton>=0.5
  - tqdm>=4.66
  - voila>=0.5.8
  - xlrd>=2.0
  - xlsxwriter>=3.2
  - pip
  - pip:
      - sphinx-mathjax-offline>=0.0.2
      - -e .
