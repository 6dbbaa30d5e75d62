appId: app.voxform.desktop
productName: Voxform
artifactName: ${productName}-${version}-${os}-${arch}.${ext}
icon: resources/icon.svg
directories:
  buildResources: resources
  output: release
# Everything is bundled, so no node_modules ship and nothing native needs building.
npmRebuild: false
publish: null

files:
  - dist/electron
  - dist/node
  - dist/renderer
  - dist/THIRD-PARTY-NOTICES.txt
  - '!**/licences.json'
# Workers start from real files; see electron/layout.ts.
asarUnpack:
  - dist/node/**
  - dist/THIRD-PARTY-NOTICES.txt

electronFuses:
  runAsNode: false
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  grantFileProtocolExtraPrivileges: false
  onlyLoadAppFromAsar: true
  enableEmbeddedAsarIntegrityValidation: true
  # Changing a fuse breaks the signature, without which Apple silicon starts nothing.
  resetAdHocDarwinSignature: true

# Only projects are Voxform's own. For scans it is one choice under "Open with".
fileAssociations:
  - { ext: voxform, name: Voxform project, mimeType: application/x-voxform, role: Editor, rank: Owner }

win:
  target: nsis
nsis:
  oneClick: false
  allowToChangeInstallationDirectory: true
  include: resources/installer.nsh

mac:
  target:
    - { target: dmg, arch: [x64, arm64] }
  category: public.app-category.medical
  minimumSystemVersion: '13.0'
  darkModeSupport: true
  extendInfo:
    CFBundleDocumentTypes:
      - CFBundleTypeName: Scan
        CFBundleTypeExtensions:
          [dcm, nii, gz, nrrd, nhdr, mha, mhd, tif, tiff, raw, zip, isq, aim, mrc, mgz, mnc, vtk, vti, h5, vgi, pcr]
        CFBundleTypeRole: Viewer
        LSHandlerRank: Alternate
      - CFBundleTypeName: Folder of slices
        LSItemContentTypes: [public.folder]
        CFBundleTypeRole: Viewer
        LSHandlerRank: None

# The default runtime needs libfuse2, which recent systems lack, and always turns the sandbox off.
toolsets:
  appimage: 1.0.3

# A deb is refused without a home page. package.json has an empty one, which leaves that field blank.
linux:
  target: [AppImage, deb]
  category: Science
  maintainer: Voxform
  synopsis: Smooth surfaces from 3D scans
  # The command line is called voxform.
  executableName: voxform-desktop
  syncDesktopName: true
  mimeTypes: [application/dicom]
