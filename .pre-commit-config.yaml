# Runs ruff before each commit. To turn it on: pip install pre-commit && pre-commit install
repos:
  - repo: local
    hooks:
      - &ruff
        id: ruff-check
        name: ruff check
        entry: ruff check --fix --force-exclude
        language: python
        additional_dependencies: ["ruff~=0.17.7"]  # as in pyproject.toml
        types: [python]
      - <<: *ruff
        id: ruff-format
        name: ruff format
        entry: ruff format --force-exclude
