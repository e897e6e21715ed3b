using Msmfe.Cli;

FileSizeLimit.Prepare();
return Session.RunJob(session => session.Run(VerbParser.Parse(args)));
