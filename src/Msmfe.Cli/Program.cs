using Msmfe.Cli;

return Session.RunJob(session => VerbParser.Parse(args).Run(session));
