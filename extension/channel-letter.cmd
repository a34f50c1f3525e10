@echo off
rem The channel-letter command on Windows, run by the Python that came with Inkscape.
setlocal
set "PYTHON=%CHANNEL_LETTER_PYTHON%"
for %%I in (inkscape.exe) do call :beside "%%~$PATH:I"
for %%K in (HKCU HKLM) do call :registered %%K
call :beside "%ProgramW6432%\Inkscape\bin\inkscape.exe"
call :beside "%ProgramFiles%\Inkscape\bin\inkscape.exe"
call :beside "%LOCALAPPDATA%\Programs\Inkscape\bin\inkscape.exe"
for %%I in (py.exe) do if not defined PYTHON set "PYTHON=%%~$PATH:I"
if not defined PYTHON goto missing
rem Success ends on the same line, since installing may move this very file.
"%PYTHON%" "%~dp0command_line.py" %* && exit /b 0
exit /b %ERRORLEVEL%

:missing
echo Inkscape's Python was not found. Install Inkscape from inkscape.org, and try again.
echo With a portable Inkscape, or that of the Microsoft Store, copy the folder channel-letter
echo into the folder that Inkscape opens with Edit, Preferences, System, User extensions.
echo.
echo No se encuentra el Python de Inkscape. Instale Inkscape desde inkscape.org y repita.
echo Con un Inkscape portable, o el de Microsoft Store, copie la carpeta channel-letter
echo en la que Inkscape abre con Editar, Preferencias, Sistema, Extensiones del usuario.
exit /b 1

:registered
rem The value's name is in Windows' own language, and may be two words. Its path starts at the drive's colon.
for /f "tokens=1,* delims=:" %%A in ('reg query "%1\Software\Microsoft\Windows\CurrentVersion\App Paths\inkscape.exe" /ve 2^>nul') do (
    set "BEFORE=%%A"
    set "AFTER=%%B"
    if defined AFTER call :joined
)
exit /b

:joined
call :beside "%BEFORE:~-1%:%AFTER:"=%"
exit /b

:beside
if defined PYTHON exit /b
if "%~1"=="" exit /b
if exist "%~dp1python.exe" set "PYTHON=%~dp1python.exe"
exit /b
