name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    # A package needs a C library as new as the one that it was built with, so this is the oldest that Pis run.
    container: rust:1.95-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - run: rustup target add aarch64-unknown-linux-gnu arm-unknown-linux-gnueabihf
      - run: packaging/release
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: target/vfdd-*/
          if-no-files-found: error

  draft:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: release
      - run: gh release create "$GITHUB_REF_NAME" --draft --repo "$GITHUB_REPOSITORY" vfdd-*/*
        env:
          GH_TOKEN: ${{ github.token }}
