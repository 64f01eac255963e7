@echo off
rem Runs pilambda from an unpacked archive.
setlocal
set "JAVA=java"
if defined JAVA_HOME set "JAVA=%JAVA_HOME%\bin\java"
set "OPT_OUT_TRACKING=true"
set "JARS=%~dp0..\lib\*"
if defined PILAMBDA_CLASSPATH set "JARS=%JARS%;%PILAMBDA_CLASSPATH%"
"%JAVA%" "@%~dp0java.options" %PILAMBDA_JAVA_OPTS% -cp "%JARS%" pilambda.internal.cli.Main %*
exit /b %ERRORLEVEL%
