using Msmfe.Cli;

FileSizeLimit.Prepare();
PrecompiledProgram.TakeOver(args);
return Session.RunJob(session => session.Run(VerbParser.Parse(args)));
