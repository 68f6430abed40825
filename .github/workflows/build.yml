name: Build

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    container:
      image: node:20-bookworm
      # The tests make network namespaces and mount small disks.
      options: --privileged
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
      - run: git config --global --add safe.directory "$PWD"
      - uses: mamba-org/setup-micromamba@v2
      - run: .ci/run

  # Each target is built on its own kind of machine, since one addon is compiled there.
  package:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: mac-arm64, runner: macos-15, app: release/mac-arm64/Onebit.app/Contents/MacOS/Onebit }
          - { target: mac-x64, runner: macos-15-intel, app: release/mac/Onebit.app/Contents/MacOS/Onebit }
          - { target: win-x64, runner: windows-2022, app: release/win-unpacked/Onebit.exe }
          - { target: linux-x64, runner: ubuntu-22.04, app: release/linux-unpacked/onebit-app }
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 24, cache: npm }
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install --yes libasound2-dev xvfb
      - name: Check that the tag is the package's version
        if: github.ref_type == 'tag'
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      # Packages are installed before any secret is in the environment.
      - run: node build/install.js

      - name: Build the installers
        run: npm run package -- ${{ matrix.target }}
        env:
          ONEBIT_HOMEPAGE: ${{ github.server_url }}/${{ github.repository }}
          ONEBIT_UPDATE_FEED: ${{ github.api_url }}/repos/${{ github.repository }}/releases/latest
          CSC_LINK: ${{ runner.os == 'macOS' && secrets.CSC_LINK || '' }}
          CSC_KEY_PASSWORD: ${{ runner.os == 'macOS' && secrets.CSC_KEY_PASSWORD || '' }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_APP_SPECIFIC_PASSWORD: ${{ secrets.APPLE_APP_SPECIFIC_PASSWORD }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
          WIN_CSC_LINK: ${{ secrets.WIN_CSC_LINK }}
          WIN_CSC_KEY_PASSWORD: ${{ secrets.WIN_CSC_KEY_PASSWORD }}

      - name: Smoke-test the packaged app in the real Electron
        run: ${{ runner.os == 'Linux' && 'xvfb-run --auto-servernum' || '' }} node --test --test-timeout=300000 test/electron/smoke.test.ts
        env:
          ONEBIT_APP: ${{ github.workspace }}/${{ matrix.app }}

      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: |
            release/Onebit-*.dmg
            release/Onebit-*.exe
            release/Onebit-*.AppImage
            release/Onebit-*.deb
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: [test, package]
    runs-on: ubuntu-latest
    timeout-minutes: 20
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with: { path: installers, merge-multiple: true }
      - name: Publish the installers
        working-directory: installers
        run: |
          sha256sum Onebit-* >SHA256SUMS
          case "$GITHUB_REF_NAME" in *-*) preview=true ;; *) preview=false ;; esac
          gh release create "$GITHUB_REF_NAME" --verify-tag --generate-notes --prerelease="$preview" ./*
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
