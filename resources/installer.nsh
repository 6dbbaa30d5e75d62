; Lists Voxform under "Open with" for scans, without taking them from the viewer that opens them now.
!macro forEachScanEnding action
  !insertmacro ${action} ".dcm"
  !insertmacro ${action} ".nii"
  !insertmacro ${action} ".nrrd"
  !insertmacro ${action} ".nhdr"
  !insertmacro ${action} ".mha"
  !insertmacro ${action} ".mhd"
!macroend

!macro offerFor ending
  WriteRegStr SHELL_CONTEXT "Software\Classes\${ending}\OpenWithProgids" "Voxform.Scan" ""
!macroend

!macro withdrawFor ending
  DeleteRegValue SHELL_CONTEXT "Software\Classes\${ending}\OpenWithProgids" "Voxform.Scan"
!macroend

!macro customInstall
  WriteRegStr SHELL_CONTEXT "Software\Classes\Voxform.Scan" "" "3D scan"
  WriteRegStr SHELL_CONTEXT "Software\Classes\Voxform.Scan\shell\open\command" "" '"$INSTDIR\${APP_EXECUTABLE_FILENAME}" "%1"'
  !insertmacro forEachScanEnding offerFor
!macroend

!macro customUnInstall
  DeleteRegKey SHELL_CONTEXT "Software\Classes\Voxform.Scan"
  !insertmacro forEachScanEnding withdrawFor
!macroend
