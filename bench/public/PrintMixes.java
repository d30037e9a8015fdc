import benchmark.testdriver.Query;
import benchmark.testdriver.TestDriver;
import com.google.gson.Gson;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Takes the arguments of BSBM's test driver, and writes the requests that it would send to its output file, as JSON. */
public class PrintMixes extends TestDriver {
  record Request(int number, int type, String text) {}

  PrintMixes(String[] arguments) {
    super(arguments);
  }

  public static void main(String[] arguments) {
    PrintMixes driver = new PrintMixes(arguments);
    driver.init();
    List<List<Request>> mixes = new ArrayList<>();
    for (int run = 0; run < driver.nrRuns; run++) mixes.add(driver.mix(run));
    try {
      Files.writeString(Path.of(driver.xmlResultFile), new Gson().toJson(mixes));
    } catch (IOException error) {
      throw new UncheckedIOException(error);
    }
  }

  private List<Request> mix(int run) {
    List<Request> requests = new ArrayList<>();
    queryMix.setRun(run);
    while (queryMix.hasNext()) {
      Query query = queryMix.getNext();
      query.setParameters(parameterPool.getParametersForQuery(query));
      requests.add(new Request(query.getNr(), query.getQueryType(), query.getQueryString()));
      queryMix.setCurrent(0, 0.0);
    }
    queryMix.finishRun();
    return requests;
  }
}
