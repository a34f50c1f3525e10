@echo off
rem Double-click this to install or upgrade Channel Letter. It needs no administrator.
if exist "%~dp0command_line.py" goto extracted
echo Right-click the zip and choose Extract All. Then double-click this file in the new folder.
echo Haga clic derecho en el zip y elija Extraer todo. Luego abra este archivo en la carpeta nueva.
pause
exit /b 1

:extracted
rem Windows cannot move the folder that a program works in. One line, since this very file may be moved.
setlocal
cd /d "%SystemRoot%"
call "%~dp0channel-letter.cmd" install && (pause & exit /b 0) || (pause & exit /b 1)
